//! Runs the regexes of all the module rules at once, a byte at a time, by simulating their NFA. An
//! *assertion* here is a regex assertion, such as `\b` or `$`.
//!
//! `regex-automata` has a DFA for this, but `regex` would then use it too, which lengthens every
//! user's first build and every link of a build script.

use std::collections::BTreeSet;

use regex_automata::nfa::thompson::{self, NFA, State, WhichCaptures};
use regex_automata::util::primitives::StateID;

/// The maximum memory for the NFA, in bytes.
const MAX_MEMORY: usize = 4 << 20;

pub(super) struct Regexes(NFA);

/// The NFA states that the regexes can be in after some text.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Threads {
    /// The states, sorted. Each one reads a byte, tests an assertion or is a match.
    states: Vec<StateID>,
    /// The [`kind`](Regexes::kind) of the last byte read, or `None` at the start.
    previous: Option<u8>,
}

/// [`Threads`] whose assertions have been decided.
pub(super) struct Ready {
    states: Vec<StateID>,
    /// The last regex that matches the text so far.
    pub(super) matched: Option<usize>,
}

impl Regexes {
    /// Compiles `regexes`. Returns `None` if they are too large.
    pub(super) fn new(regexes: &[String]) -> Option<Self> {
        let config = NFA::config()
            .which_captures(WhichCaptures::None)
            .nfa_size_limit(Some(MAX_MEMORY));
        let mut compiler = thompson::Compiler::new();
        Some(Self(compiler.configure(config).build_many(regexes).ok()?))
    }

    pub(super) fn start(&self) -> Threads {
        Threads {
            states: self.follow(vec![self.0.start_anchored()], None),
            previous: None,
        }
    }

    /// Decides the assertions in `threads` before the byte `next`, or at the end of the text. Two
    /// bytes of the same [`kind`](Self::kind) give the same result.
    pub(super) fn ready(&self, threads: &Threads, next: Option<u8>) -> Ready {
        let text: Vec<_> = threads.previous.into_iter().chain(next).collect();
        let at = usize::from(threads.previous.is_some());
        let states = self.follow(threads.states.clone(), Some((&text, at)));
        let end = |&state: &StateID| match self.0.state(state) {
            State::Match { pattern_id } => Some(pattern_id.as_usize()),
            _ => None,
        };
        let matched = states.iter().filter_map(end).max();
        Ready { states, matched }
    }

    pub(super) fn read(&self, ready: &Ready, byte: u8) -> Threads {
        let target = |&state: &StateID| match self.0.state(state) {
            State::ByteRange { trans } => trans.matches_byte(byte).then_some(trans.next),
            State::Sparse(transitions) => transitions.matches_byte(byte),
            State::Dense(transitions) => transitions.matches_byte(byte),
            _ => None,
        };
        Threads {
            states: self.follow(ready.states.iter().filter_map(target).collect(), None),
            previous: Some(self.kind(byte)),
        }
    }

    /// Returns one representative for all the bytes that no assertion can tell from `byte`.
    pub(super) fn kind(&self, byte: u8) -> u8 {
        let is_word = byte == b'_' || byte.is_ascii_alphanumeric();
        if is_word && self.0.look_set_any().contains_word() {
            b'_'
        } else {
            b':'
        }
    }

    /// Returns the states that `pending` leads to without reading a byte. It stops at assertions,
    /// unless `place` gives a text and an offset at which to decide them.
    fn follow(&self, mut pending: Vec<StateID>, place: Option<(&[u8], usize)>) -> Vec<StateID> {
        let mut seen = BTreeSet::new();
        let mut stops = Vec::new();
        while let Some(state) = pending.pop() {
            if !seen.insert(state) {
                continue;
            }
            match (self.0.state(state), place) {
                (State::Union { alternates }, _) => pending.extend_from_slice(alternates),
                (State::BinaryUnion { alt1, alt2 }, _) => pending.extend([*alt1, *alt2]),
                (State::Look { look, next }, Some((text, at))) => {
                    if self.0.look_matcher().matches(*look, text, at) {
                        pending.push(*next);
                    }
                }
                _ => stops.push(state),
            }
        }
        stops.sort_unstable();
        stops
    }
}
