//! Taking our changes out of a text that someone else has edited too.
//!
//! A three-way merge would do, but libraries follow git, and refuse an edit next to a changed line.

use std::ops::Range;

use similar::{Algorithm, DiffOp, DiffTag, capture_diff_slices};

/// `current`, without what made one of `written` out of `original`. `None` if a line that we wrote
/// has been edited.
pub(super) fn keeping_edits(original: &str, written: &[String], current: &str) -> Option<String> {
    let (original, current) = (lines(original), lines(current));
    // An editor saves the text that it last loaded, which may be any of these.
    let versions = [original.clone()].into_iter();
    let (base, edits) = (versions.chain(written.iter().map(|it| lines(it))))
        .map(|base| {
            let edits = diff(&base, &current);
            (base, edits)
        })
        .min_by_key(|(_, edits)| size(edits))?;

    let mut reverted = current;
    for (ours, theirs) in hunks(&diff(&base, &original)).into_iter().rev() {
        reverted.splice(locate(&ours, &edits)?, original[theirs].iter().copied());
    }
    Some(reverted.concat())
}

fn lines(text: &str) -> Vec<&str> {
    text.split_inclusive('\n').collect()
}

fn diff(old: &[&str], new: &[&str]) -> Vec<DiffOp> {
    capture_diff_slices(Algorithm::Myers, old, new)
}

fn changed(ops: &[DiffOp]) -> impl Iterator<Item = (Range<usize>, Range<usize>)> {
    (ops.iter().filter(|op| op.tag() != DiffTag::Equal)).map(|op| (op.old_range(), op.new_range()))
}

/// How many lines `ops` remove and add.
fn size(ops: &[DiffOp]) -> usize {
    changed(ops).map(|(old, new)| old.len() + new.len()).sum()
}

/// The old and the new lines of each change; one by one where they pair up.
fn hunks(ops: &[DiffOp]) -> Vec<(Range<usize>, Range<usize>)> {
    let split = |(old, new): (Range<usize>, Range<usize>)| {
        if old.len() == new.len() {
            old.zip(new).map(|(a, b)| (a..a + 1, b..b + 1)).collect()
        } else {
            vec![(old, new)]
        }
    };
    changed(ops).flat_map(split).collect()
}

/// Where `lines` are after `edits`, if those leave them alone.
fn locate(lines: &Range<usize>, edits: &[DiffOp]) -> Option<Range<usize>> {
    let (old, new) = (edits.iter().filter(|op| op.tag() == DiffTag::Equal))
        .map(|op| (op.old_range(), op.new_range()))
        .find(|(old, _)| old.start <= lines.start && lines.end <= old.end)?;
    let start = new.start + (lines.start - old.start);
    Some(start..start + lines.len())
}

#[cfg(test)]
mod tests {
    use super::keeping_edits;

    /// Each character stands for a line. We capitalise, and remove `u`.
    fn revert(current: &str) -> Option<String> {
        let text = |lines: &str| lines.chars().flat_map(|c| [c, '\n']).collect::<String>();
        let written = [text("aBCdE"), text("aBCde")];
        keeping_edits(&text("uabcde"), &written, &text(current)).map(|it| it.replace('\n', ""))
    }

    #[test]
    fn edits_beside_ours_stay() {
        for (current, reverted) in [
            ("aBCde", "uabcde"),
            ("aBCde1", "uabcde1"),
            ("aB1Cde", "uab1cde"),
            ("aBC1e", "uabc1e"),
            ("aBCdE1", "uabcde1"),
            ("uab1de", "uab1de"),
        ] {
            assert_eq!(revert(current).as_deref(), Some(reverted), "{current}");
        }
    }

    #[test]
    fn an_edit_of_ours_is_a_conflict() {
        assert_eq!(revert("a1Cde"), None);
        assert_eq!(revert("aCde"), None);
    }
}
