"""The integer program, written once and solver-neutral. docs/mathematics.md states it in symbols."""
