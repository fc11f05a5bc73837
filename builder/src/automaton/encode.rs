//! Encodes the explored states as bytes, which is the last step of [`super::compile`].
//! [`tagassert_core::automaton`] documents the format.

use tagassert_core::Mode;
use tagassert_core::automaton::{self, HEADER, OUTCOMES};
use tagassert_core::rules::lines;
use tagassert_core::table::Modules;

use super::State;

/// A set of outcomes, with a bit for each.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(super) struct Outcomes(u8);

impl Outcomes {
    pub(super) fn only(mode: Option<Mode>) -> Self {
        Self(1 << automaton::outcome(mode))
    }

    /// Returns the outcome, if there is exactly one.
    fn settled(self) -> Option<u8> {
        u8::try_from(self.0.trailing_zeros())
            .ok()
            .filter(|_| self.0.is_power_of_two())
    }

    fn modes(self) -> Vec<Mode> {
        let has = |&mode: &Mode| self.0 & Self::only(Some(mode)).0 != 0;
        Mode::ALL.into_iter().filter(has).collect()
    }
}

/// Where an edge leads.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Target {
    /// The rest of the path makes no difference.
    Outcome(u8),
    State(usize),
}

/// The lowest byte, the highest byte, and where they lead.
type Edge = (u8, u8, Target);

/// Encodes `states`. Returns `None` if the table would outgrow its 16-bit offsets.
pub(super) fn modules(states: &[State]) -> Option<Modules> {
    let reachable = reachable_outcomes(states);
    if let Some(outcome) = reachable[0].settled() {
        return Some(Modules::Uniform(OUTCOMES[usize::from(outcome)]));
    }
    // A state with only one reachable outcome is not stored, and has no edges.
    let mut edges = Vec::new();
    let mut offsets = Vec::new();
    let mut size = HEADER;
    for (index, state) in states.iter().enumerate() {
        offsets.push(size);
        edges.push(Vec::new());
        if reachable[index].settled().is_none() {
            edges[index] = merge(state, &reachable);
            size += 1 + 4 * edges[index].len();
        }
    }
    let mut automaton = vec![0; HEADER];
    for (index, state) in states.iter().enumerate() {
        if !edges[index].is_empty() {
            automaton.push(state.ending.settled().unwrap_or_default());
        }
        for &(low, high, target) in &edges[index] {
            let [upper, lower] = match target {
                Target::Outcome(code) => [0, code],
                Target::State(index) => u16::try_from(offsets[index]).ok()?.to_be_bytes(),
            };
            automaton.extend_from_slice(&[low, high, upper, lower]);
        }
    }
    let modes = reachable[0].modes();
    Some(Modules::Picked { automaton, modes })
}

/// Gives `state` to one line of the module at `path`. [`lines`] documents the format.
pub(crate) fn with_line(modules: Modules, path: &str, line: u32, state: Option<Mode>) -> Modules {
    let (mut automaton, mut modes) = match modules {
        Modules::Picked { automaton, modes } => (automaton, modes),
        Modules::Uniform(state) => {
            let outcome = automaton::outcome(state);
            let only_state = [outcome, u8::MIN, u8::MAX, 0, outcome];
            (
                [&[0; HEADER][..], &only_state].concat(),
                Vec::from_iter(state),
            )
        }
    };
    // The limits on the states and on a pattern keep both lengths far below these maximums.
    let start = u32::try_from(lines::start(&automaton).unwrap_or(automaton.len()));
    automaton[..HEADER].copy_from_slice(&start.unwrap_or(u32::MAX).to_be_bytes());
    automaton.extend(line.to_be_bytes());
    automaton.push(automaton::outcome(state));
    automaton.extend(u16::try_from(path.len()).unwrap_or(u16::MAX).to_be_bytes());
    automaton.extend(path.bytes());
    modes.extend(state.filter(|mode| !modes.contains(mode)));
    Modules::Picked { automaton, modes }
}

/// Returns, for each state, the outcomes of all the paths through it.
fn reachable_outcomes(states: &[State]) -> Vec<Outcomes> {
    let mut reachable: Vec<_> = states.iter().map(|state| state.ending).collect();
    let mut changed = true;
    while changed {
        changed = false;
        // Iterating backwards converges sooner, because most edges lead to later states.
        for index in (0..states.len()).rev() {
            let before = reachable[index];
            for &(_, to) in &states[index].edges {
                reachable[index].0 |= reachable[to].0;
            }
            changed |= reachable[index] != before;
        }
    }
    reachable
}

/// Merges the edges of `state` into byte ranges. The edges to the most common target are replaced
/// by a final catch-all edge.
fn merge(state: &State, reachable: &[Outcomes]) -> Vec<Edge> {
    let mut ranges: Vec<Edge> = Vec::new();
    for &(byte, to) in &state.edges {
        let target = reachable[to]
            .settled()
            .map_or(Target::State(to), Target::Outcome);
        match ranges.last_mut() {
            Some((_, high, last)) if *last == target => *high = byte,
            _ => ranges.push((byte, byte, target)),
        }
    }
    let with_default = |&(_, _, common): &Edge| -> Vec<_> {
        let others = ranges.iter().copied().filter(|edge| edge.2 != common);
        others.chain([(u8::MIN, u8::MAX, common)]).collect()
    };
    ranges
        .iter()
        .map(with_default)
        .min_by_key(Vec::len)
        .unwrap_or_default()
}
