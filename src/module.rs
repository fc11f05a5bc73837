//! The state of a module, where the rules pick some modules and not others.

/// Walks `automaton` over a `module_path!()`: 0 if the module is off, else the code of its mode
/// (1 `warn`, 2 `panic`, 3 `abort`).
///
/// The automaton is four bytes of padding, then states. A state is the result for a path that
/// ends there, then edges of four bytes: the lowest and the highest byte that take the edge, and
/// a big-endian target. The last edge takes every byte. A target below 4 is the result, whatever
/// follows; any other is the offset of a state.
///
/// The compiler interprets this once for each site, so it avoids calls, which are slow there.
#[must_use]
pub const fn module_state(path: &str, automaton: &[u8]) -> u8 {
    // The automaton starts after the package's name, for which any target's name stands.
    let mut rest = path.as_bytes();
    while let [byte, tail @ ..] = rest
        && *byte != b':'
    {
        rest = tail;
    }
    let mut state = 4;
    loop {
        let byte = match rest {
            [b'r', b'#', byte, tail @ ..] | [byte, tail @ ..] => {
                rest = tail;
                *byte
            }
            [] => return automaton[state],
        };
        let mut edge = state + 1;
        while byte < automaton[edge] || byte > automaton[edge + 1] {
            edge += 4;
        }
        state = (automaton[edge + 2] as usize) << 8 | automaton[edge + 3] as usize;
        if state < 4 {
            return automaton[edge + 3];
        }
    }
}
