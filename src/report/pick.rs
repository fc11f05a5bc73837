//! The mode of a site whose module decides it.

/// Chooses among a site's reactions, one for each outcome of `module_state`. The choice is a type, so
/// that the compiler knows whether the site goes on after a failure.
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
