//! The state of a module, where the rules pick some modules and not others.

/// Walks `automaton` over a `module_path!()`, and returns the outcome for that module.
/// `tagassert_core::automaton` has the format and the meaning of the outcomes.
///
/// The compiler interprets this once for each site, so it avoids calls, which are slow there.
#[must_use]
pub const fn module_state(path: &str, automaton: &[u8]) -> u8 {
    // The automaton starts after the package's name, for which any target's name stands.
    let mut rest = path.as_bytes();
    // Steps of two cannot miss a `::`.
    while let [_, second, tail @ ..] = rest
        && *second != b':'
    {
        rest = tail;
    }
    if let [last, tail @ ..] = rest
        && *last != b':'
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

/// Chooses among a site's reactions, one for each outcome. The choice is a type, so that the
/// compiler knows whether the site goes on after a failure.
pub trait Pick<const OUTCOME: u8> {
    /// The chosen reaction.
    type Picked;

    /// Drops the others.
    fn pick(self) -> Self::Picked;
}

macro_rules! pick {
    ($($outcome:tt => $picked:ident),*) => {$(
        impl<A, B, C, D> Pick<$outcome> for (A, B, C, D) {
            type Picked = $picked;

            #[inline]
            fn pick(self) -> $picked {
                self.$outcome
            }
        }
    )*};
}

pick!(0 => A, 1 => B, 2 => C, 3 => D);
