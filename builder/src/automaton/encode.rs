//! Explored states to bytes. [`tagassert_core::automaton`] documents the format.

use tagassert_core::automaton::{self, HEADER, OUTCOMES};
use tagassert_core::mode::Mode;
use tagassert_core::table::Modules;

use super::State;

/// A set of outcomes, with a bit for each.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(super) struct Outcomes(u8);

impl Outcomes {
    pub(super) fn only(mode: Option<Mode>) -> Self {
        Self(1 << automaton::outcome(mode))
    }

    /// The outcome, if there is exactly one.
    fn settled(self) -> Option<u8> {
        (OUTCOMES.into_iter())
            .find(|&state| self == Self::only(state))
            .map(automaton::outcome)
    }

    fn modes(self) -> impl Iterator<Item = Mode> {
        Mode::ALL
            .into_iter()
            .filter(move |&mode| self.0 & Self::only(Some(mode)).0 != 0)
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

/// `None` if the table would outgrow its 16-bit offsets.
pub(super) fn modules(states: &[State]) -> Option<Modules> {
    let reachable = reachable_outcomes(states);
    if reachable[0].settled().is_some() {
        return Some(Modules::Uniform(reachable[0].modes().next()));
    }
    let target = |index: usize| {
        reachable[index]
            .settled()
            .map_or(Target::State(index), Target::Outcome)
    };
    let open: Vec<_> = (0..states.len())
        .filter(|&index| reachable[index].settled().is_none())
        .map(|index| {
            (
                index,
                merge(
                    states[index]
                        .edges
                        .iter()
                        .map(|&(byte, to)| (byte, target(to))),
                ),
            )
        })
        .collect();

    let mut offsets = vec![0; states.len()];
    let mut size = HEADER;
    for (index, edges) in &open {
        offsets[*index] = size.try_into().ok()?;
        size += 1 + 4 * edges.len();
    }
    let mut automaton = vec![0; HEADER];
    for (index, edges) in open {
        automaton.push(states[index].ending.settled().unwrap_or_default());
        for (low, high, target) in edges {
            let address: u16 = match target {
                Target::Outcome(code) => code.into(),
                Target::State(index) => offsets[index],
            };
            automaton.extend([low, high]);
            automaton.extend(address.to_be_bytes());
        }
    }
    Some(Modules::Picked {
        automaton,
        modes: reachable[0].modes().collect(),
    })
}

/// For each state, the outcomes of all the paths through it.
fn reachable_outcomes(states: &[State]) -> Vec<Outcomes> {
    let mut reachable: Vec<_> = states.iter().map(|state| state.ending).collect();
    let mut changed = true;
    while changed {
        changed = false;
        // Backwards, because most edges lead to later states.
        for (index, state) in states.iter().enumerate().rev() {
            let before = reachable[index];
            for &(_, to) in &state.edges {
                reachable[index].0 |= reachable[to].0;
            }
            changed |= reachable[index] != before;
        }
    }
    reachable
}

/// Joins bytes into ranges, and ends with one edge for every byte that takes the place of all
/// those to the commonest target.
fn merge(steps: impl Iterator<Item = (u8, Target)>) -> Vec<Edge> {
    let mut edges = Vec::new();
    for (byte, target) in steps {
        match edges.last_mut() {
            Some((_, high, last)) if *last == target => *high = byte,
            _ => edges.push((byte, byte, target)),
        }
    }
    let commonest = (edges.iter().map(|edge| edge.2))
        .max_by_key(|&target| edges.iter().filter(|edge| edge.2 == target).count());
    edges.retain(|edge| Some(edge.2) != commonest);
    edges.extend(commonest.map(|target| (u8::MIN, u8::MAX, target)));
    edges
}
