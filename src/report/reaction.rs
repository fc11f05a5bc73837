//! The failure path, from the call in an expansion to a [`Failure`].
//!
//! A call site passes as little as it can, so that its code stays small. Its mode is a type, and
//! all its text is one [`Label`].

use core::cell::Cell;
use core::convert::Infallible;
use core::fmt::{Arguments, Debug};
use core::num::NonZeroUsize;
use core::panic::Location;

use super::count::Count;
use super::label::Label;
use crate::buffer::Buffer;
use crate::operands::difference;
use crate::operands::shown::Shown;
use crate::operands::stash::Stash;
use crate::recursion::{Callee, Running};
use crate::report;
use crate::{Failure, Mode};

/// The most bytes of a module's name in a report.
const MAX_MODULE_LEN: usize = 512;

/// What a check does when it fails.
pub trait Reaction: Copy {
    /// This is uninhabited if the program cannot continue, so that the compiler treats the check
    /// like `assert!`.
    type Outcome;

    fn mode(self) -> Mode;

    /// Counts a failure, and returns its number.
    fn count(self) -> NonZeroUsize {
        NonZeroUsize::MIN
    }

    #[track_caller]
    fn react(failure: &Failure<'_>) -> Self::Outcome;
}

/// [`Mode::Panic`]
#[derive(Clone, Copy)]
pub struct Panic;

/// [`Mode::Abort`]
#[derive(Clone, Copy)]
pub struct Abort;

/// [`Mode::Warn`], with the check's failure count.
#[derive(Clone, Copy)]
pub struct Warn(pub &'static Count);

impl Reaction for Panic {
    type Outcome = Infallible;

    fn mode(self) -> Mode {
        Mode::Panic
    }

    fn react(failure: &Failure<'_>) -> Infallible {
        report::panic(failure)
    }
}

impl Reaction for Abort {
    type Outcome = Infallible;

    fn mode(self) -> Mode {
        Mode::Abort
    }

    fn react(failure: &Failure<'_>) -> Infallible {
        report::abort(failure)
    }
}

impl Reaction for Warn {
    type Outcome = ();

    fn mode(self) -> Mode {
        Mode::Warn
    }

    fn count(self) -> NonZeroUsize {
        self.0.increment()
    }

    fn react(failure: &Failure<'_>) {
        report::warn(failure);
    }
}

/// The reaction of an invariant, with a warning that replaces a panic while the thread is already
/// panicking. Unwinding drops the broken value, and its `Drop` may check the invariant again.
#[derive(Clone, Copy)]
pub struct UnlessPanicking<X>(pub X, pub Warn);

impl<X: Reaction> Reaction for UnlessPanicking<X> {
    type Outcome = ();

    fn mode(self) -> Mode {
        match self.0.mode() {
            #[cfg(feature = "std")]
            Mode::Panic if std::thread::panicking() => Mode::Warn,
            mode => mode,
        }
    }

    fn count(self) -> NonZeroUsize {
        match self.mode() {
            Mode::Warn => self.1.count(),
            _ => NonZeroUsize::MIN,
        }
    }

    fn react(failure: &Failure<'_>) {
        match failure.mode {
            Mode::Warn => report::warn(failure),
            _ => _ = X::react(failure),
        }
    }
}

/// A check whose condition is being evaluated.
pub struct Pending<X> {
    reaction: X,
    recorded: Cell<Option<Recorded>>,
}

impl<X> Pending<X> {
    /// Starts a check.
    #[inline]
    pub const fn new(reaction: X) -> Self {
        Self {
            reaction,
            recorded: Cell::new(None),
        }
    }
}

/// Starts a check in [`Mode::Panic`], without the call that an unoptimised build would make.
#[expect(
    clippy::declare_interior_mutable_const,
    reason = "each check needs its own"
)]
pub const PANIC: Pending<Panic> = Pending::new(Panic);

impl<X: Reaction> Pending<X> {
    /// Stores what `look` returns for a failed comparison. Returns the comparison's result,
    /// `false`.
    #[inline]
    pub(crate) fn record(&self, look: impl FnOnce(X) -> CountedFailure) -> bool {
        let CountedFailure { count, operands } = look(self.reaction);
        self.recorded.set(Some((count, operands)));
        false
    }
}

/// The fields of a [`CountedFailure`], as a pair that can stay in registers while the check passes.
type Recorded = (NonZeroUsize, Option<Stash>);

/// A failure that has been counted, with the text of its operands.
///
/// The alignment makes rustc return this in memory, and not as a pair of registers. If a function
/// has a call that returns such a pair, LLVM does not inline it into a `#[target_feature]`
/// function.
#[repr(align(16))]
pub struct CountedFailure {
    count: NonZeroUsize,
    operands: Option<Stash>,
}

impl CountedFailure {
    /// The operands are formatted only if someone will read them, and not for a check that fails
    /// inside their own `Debug`.
    pub(crate) fn new(count: NonZeroUsize, operands: [&dyn Debug; 2], is_equality: bool) -> Self {
        let running = report::is_read(count.get()).then(|| Running::start(Callee::Debug));
        let operands = running.flatten().and_then(|_running| {
            let mut shown = const { [Shown::EMPTY; 2] };
            shown[0].fill(operands[0]);
            shown[1].fill(operands[1]);
            if is_equality && shown.iter().any(Shown::is_cut) {
                difference::locate(operands, &mut shown);
            }
            Stash::new(&shown)
        });
        Self { count, operands }
    }
}

/// A format message, or `()` for none, which costs a call site nothing to pass.
pub trait Message: Copy {
    fn arguments(&self) -> Option<Arguments<'_>>;
}

impl Message for () {
    fn arguments(&self) -> Option<Arguments<'_>> {
        None
    }
}

impl Message for Arguments<'_> {
    fn arguments(&self) -> Option<Arguments<'_>> {
        Some(*self)
    }
}

/// Reports a check whose condition is false.
#[inline]
#[track_caller]
pub fn fail<X: Reaction>(
    pending: Pending<X>,
    label: &'static str,
    message: impl Message,
) -> X::Outcome {
    // The fields are passed separately, so that a passing check need not put `pending` in memory.
    react(
        pending.reaction,
        pending.recorded.into_inner(),
        label,
        message,
    )
}

#[cold]
#[inline(never)]
#[track_caller]
fn react<X: Reaction>(
    reaction: X,
    recorded: Option<Recorded>,
    label: &'static str,
    message: impl Message,
) -> X::Outcome {
    let mut shown = const { [Shown::EMPTY; 2] };
    let (count, has_operands) = match recorded {
        Some((count, operands)) => (count, operands.is_some_and(|stash| stash.take(&mut shown))),
        None => (reaction.count(), false),
    };
    let label = Label::read(label);
    let mut module = Buffer::<MAX_MODULE_LEN>::EMPTY;
    // A name that does not fit is truncated.
    let _ = label.write_module(&mut module);
    X::react(&Failure {
        label,
        module: module.as_str(),
        operands: has_operands.then_some(&shown),
        message: message.arguments(),
        location: Location::caller(),
        mode: reaction.mode(),
        count: count.get(),
    })
}
