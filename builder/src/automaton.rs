//! Compiles module rules to the table that `tagassert` walks over `module_path!()` in a
//! `const fn`.
//!
//! The rules become one lazy DFA, from the same regexes that match tags. Only the part of it
//! that a module path of this package can reach is explored, which keeps the table small and
//! shows when all modules get the same state, so that no table is needed.

mod encode;
mod position;

use std::collections::HashMap;

use regex_automata::hybrid::LazyStateID;
use regex_automata::hybrid::dfa::{Cache, DFA};
use regex_automata::nfa::thompson;
use regex_automata::util::start;
use regex_automata::{Anchored, MatchKind};
use tagassert_core::mode::Mode;
use tagassert_core::table::Modules;

use self::position::Position;
use crate::pattern::Pattern;

/// The most states to explore.
pub(crate) const MAX_STATES: usize = 4096;

/// The most memory for the regex engine's NFA, and again for its DFA, in bytes.
const MAX_MEMORY: usize = 4 << 20;

/// The state of each module of `package`, given the patterns in order and the state that each
/// sets. `None` if the table would be too large.
pub(crate) fn compile(package: &str, rules: &[(&Pattern, Option<Mode>)]) -> Option<Modules> {
    let regexes: Vec<_> = rules
        .iter()
        .map(|(pattern, _)| pattern.to_regex())
        .collect();
    let dfa = DFA::builder()
        .configure(
            DFA::config()
                .match_kind(MatchKind::All)
                .cache_capacity(MAX_MEMORY)
                // Fail instead of clearing the cache, which would void the state IDs that we hold.
                .minimum_cache_clear_count(Some(0)),
        )
        .thompson(thompson::Config::new().nfa_size_limit(Some(MAX_MEMORY)))
        .build_many(&regexes)
        .ok()?;
    let mut explorer = Explorer {
        cache: dfa.create_cache(),
        dfa: &dfa,
        rules,
    };
    encode::modules(&explorer.explore(package)?)
}

/// One explored state. The first is where the package's name ends.
struct State {
    /// The outcomes if the path ends here: one, or none in the middle of `::` or a character.
    ending: encode::Outcomes,
    /// For each byte that can follow, in order, the next state's index.
    edges: Vec<(u8, usize)>,
}

/// All that matters about the part of a path read so far.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Progress {
    dfa_state: LazyStateID,
    position: Position,
    /// The last rule that matches a prefix.
    winner: Option<usize>,
}

struct Explorer<'a> {
    dfa: &'a DFA,
    cache: Cache,
    rules: &'a [(&'a Pattern, Option<Mode>)],
}

impl Explorer<'_> {
    fn explore(&mut self, package: &str) -> Option<Vec<State>> {
        let anchored = start::Config::new().anchored(Anchored::Yes);
        let dfa_state = self.dfa.start_state(&mut self.cache, &anchored).ok()?;
        let mut first = Progress {
            dfa_state,
            position: Position::AfterPackage,
            winner: None,
        };
        for byte in package.bytes() {
            first = self.advance(first, byte, Position::AfterPackage)?;
        }

        let mut found = vec![first];
        let mut indices = HashMap::from([(first, 0)]);
        let mut states = Vec::new();
        while let Some(&from) = found.get(states.len()) {
            if found.len() > MAX_STATES {
                return None;
            }
            let mut edges = Vec::new();
            for (byte, position) in from.position.successors() {
                let to = self.advance(from, byte, position)?;
                let index = match edges.last() {
                    Some(&(_, previous)) if found[previous] == to => previous,
                    _ => *indices.entry(to).or_insert_with(|| {
                        found.push(to);
                        found.len() - 1
                    }),
                };
                edges.push((byte, index));
            }
            states.push(State {
                ending: self.ending(from)?,
                edges,
            });
        }
        Some(states)
    }

    fn advance(&mut self, from: Progress, byte: u8, position: Position) -> Option<Progress> {
        let dfa_state = self
            .dfa
            .next_state(&mut self.cache, from.dfa_state, byte)
            .ok()?;
        Some(Progress {
            dfa_state,
            position,
            winner: from.winner.max(self.last_match(dfa_state)),
        })
    }

    fn ending(&mut self, at: Progress) -> Option<encode::Outcomes> {
        if !at.position.can_end() {
            return Some(encode::Outcomes::default());
        }
        let end = self
            .dfa
            .next_eoi_state(&mut self.cache, at.dfa_state)
            .ok()?;
        let winner = at.winner.max(self.last_match(end));
        Some(encode::Outcomes::only(
            winner.and_then(|rule| self.rules[rule].1),
        ))
    }

    fn last_match(&self, state: LazyStateID) -> Option<usize> {
        if !state.is_match() {
            return None;
        }
        (0..self.dfa.match_len(&self.cache, state))
            .map(|nth| self.dfa.match_pattern(&self.cache, state, nth).as_usize())
            .max()
    }
}
