"""
Compiles repeated work once. With `blocks=keep`:

- `outline` chooses the blocks, and leaves each loop and each kept call as a `pbp.repeat`;
- `compiling` puts each block through the other stages, and calls it by `qgate.call`;
- `inline` writes loops and calls out again.
"""
