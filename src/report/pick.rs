//! Selects the mode of a check at compile time, where module rules give different modes to
//! different modules.

/// Chooses from a tuple of reactions, one for each outcome of `module_state`. The choice is a type,
/// so that the compiler knows whether the program continues after a failure.
pub trait Pick<const OUTCOME: u8> {
    /// The chosen reaction.
    type Picked;

    /// Returns the chosen reaction and drops the others.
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
