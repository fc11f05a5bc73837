//! Compiles module rules to the table that each check uses to look up its `module_path!()`.
//! [`tagassert_core::automaton`] explains why the table is needed, and gives its format and an
//! example.
//!
//! The rules become one DFA, from the same regexes that match tags, in three steps:
//!
//! 1. [`threads`] runs all the regexes at once, a byte at a time.
//! 2. This file explores the states that they can reach, but only over bytes that a module path in
//!    this package can contain ([`position`]). That keeps the table small: after `pkg:`, only `:`
//!    can follow.
//! 3. [`encode`] drops each state whose outcome no longer depends on the rest of the path. If that
//!    is true of the first state, no table is needed.

mod encode;
mod position;
mod threads;

use std::collections::BTreeMap;

use tagassert_core::Mode;
use tagassert_core::table::Modules;

pub(crate) use self::encode::with_line;
use self::position::Position;
use self::threads::{Ready, Regexes, Threads};
use crate::pattern::Pattern;

/// The maximum number of states to explore.
pub(crate) const MAX_STATES: usize = 4096;

/// Computes the state of each module of `package`, given the patterns in order and the state that
/// each one sets. Returns `None` if the table would be too large.
pub(crate) fn compile(package: &str, rules: &[(&Pattern, Option<Mode>)]) -> Option<Modules> {
    let regexes: Vec<_> = rules.iter().map(|rule| rule.0.to_regex()).collect();
    let explorer = Explorer {
        regexes: Regexes::new(&regexes)?,
        rules,
    };
    encode::modules(&explorer.explore(package)?)
}

/// One explored state. The first is where the package's name ends.
struct State {
    /// The outcome if the path ends here. The set is empty in the middle of `::` or of a character.
    ending: encode::Outcomes,
    /// For each byte that can follow, in order, the next state's index.
    edges: Vec<(u8, usize)>,
}

/// Everything that the outcome depends on in the part of a path read so far.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
struct Progress {
    threads: Threads,
    position: Position,
    /// The last rule that matches a prefix.
    winner: Option<usize>,
}

struct Explorer<'a> {
    regexes: Regexes,
    rules: &'a [(&'a Pattern, Option<Mode>)],
}

impl Explorer<'_> {
    fn explore(&self, package: &str) -> Option<Vec<State>> {
        let mut first = Progress {
            threads: self.regexes.start(),
            position: Position::AfterPackage,
            winner: None,
        };
        for &byte in package.as_bytes() {
            let ready = self.regexes.ready(&first.threads, Some(byte));
            first = self.advance(&first, &ready, byte, Position::AfterPackage);
        }

        let mut indices = BTreeMap::from([(first.clone(), 0)]);
        let mut found = vec![first];
        let mut states = Vec::new();
        while let Some(from) = found.get(states.len()).cloned() {
            if found.len() > MAX_STATES {
                return None;
            }
            let before_word = self.regexes.ready(&from.threads, Some(b'_'));
            let before_other = self.regexes.ready(&from.threads, Some(b':'));
            let mut edges = Vec::new();
            for byte in Position::BYTES {
                let Some(position) = from.position.after(byte) else {
                    continue;
                };
                let is_word = self.regexes.kind(byte) == b'_';
                let ready = if is_word { &before_word } else { &before_other };
                let to = self.advance(&from, ready, byte, position);
                let index = *indices.entry(to).or_insert_with_key(|to| {
                    found.push(to.clone());
                    found.len() - 1
                });
                edges.push((byte, index));
            }
            let ending = self.ending(&from);
            states.push(State { ending, edges });
        }
        Some(states)
    }

    fn advance(&self, from: &Progress, ready: &Ready, byte: u8, position: Position) -> Progress {
        Progress {
            threads: self.regexes.read(ready, byte),
            position,
            winner: from.winner.max(ready.matched),
        }
    }

    fn ending(&self, at: &Progress) -> encode::Outcomes {
        if !at.position.can_end() {
            return encode::Outcomes::default();
        }
        let winner = at.winner.max(self.regexes.ready(&at.threads, None).matched);
        encode::Outcomes::only(winner.and_then(|rule| self.rules[rule].1))
    }
}
