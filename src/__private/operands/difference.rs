//! Where the texts of two long operands first differ.
//!
//! There is no room to keep either, and two `Debug`s cannot run side by side. So each is formatted
//! a few times: hashes of its parts narrow the place down, and the last pass keeps the text there.

use core::fmt::{self, Debug, Write};
use core::ops::Range;

use super::shown::{Difference, Shown};
use super::unwinding;

/// How far the search goes, in bytes.
const REACH: usize = 1 << if cfg!(feature = "std") { 22 } else { 14 };

/// The parts into which each pass divides what is left.
const PARTS: usize = if cfg!(feature = "std") { 64 } else { 32 };

/// How much is shown before the part with the difference, and the length of that part.
const CONTEXT: usize = 16;

/// The operands from a little before their first difference, given their starts.
pub(in crate::__private) fn locate(operands: [&dyn Debug; 2], starts: &[Shown; 2]) -> [Shown; 2] {
    let read = |side: usize, range: Range<usize>, take: &mut dyn FnMut(usize, &str)| {
        pass(operands[side], starts[side].is_endless, range, take)
    };
    let mut range = 0..REACH;
    while range.len() > CONTEXT {
        let stride = range.len() / PARTS;
        let [(left, left_end), (right, right_end)] = [0, 1].map(|side| {
            let mut hashes = [0_u64; PARTS];
            let end = read(side, range.clone(), &mut |at, text| {
                for (at, byte) in (at..range.end)
                    .zip(text.bytes())
                    .skip(range.start.saturating_sub(at))
                {
                    let hash = &mut hashes[(at - range.start) / stride];
                    *hash = (!*hash ^ u64::from(byte)).wrapping_mul(0x0100_0000_01B3);
                }
            });
            (hashes, end)
        });
        let Some(part) = (0..PARTS).find(|&part| left[part] != right[part]) else {
            return marked(
                starts,
                Difference::NotWithin(left_end.len.min(right_end.len).min(REACH)),
            );
        };
        range = range.start + part * stride..range.start + (part + 1) * stride;
    }

    let from = range.start.saturating_sub(CONTEXT);
    let [(left, left_end), (right, right_end)] = [0, 1].map(|side| {
        let mut shown = Shown::EMPTY;
        let end = read(
            side,
            from..from + Shown::LIMIT + CONTEXT,
            &mut |at, text| {
                shown.append(at, text, from);
            },
        );
        shown.end_like(&starts[side], end.is_whole);
        (shown, end)
    });
    let common = (left.text().bytes().zip(right.text().bytes())).take_while(|(a, b)| a == b);
    let at = left.start + common.count();
    // A text that broke off, or that has changed since the last pass, shows nothing.
    if left.text() == right.text()
        || [left_end, right_end]
            .iter()
            .any(|it| it.len == at && !it.is_whole)
    {
        return marked(starts, Difference::NotWithin(at));
    }
    marked(&[left, right], Difference::At(at))
}

fn marked(&[left, mut right]: &[Shown; 2], difference: Difference) -> [Shown; 2] {
    right.difference = Some(difference);
    [left, right]
}

/// How a pass has ended.
struct End {
    len: usize,
    is_whole: bool,
}

/// Formats `operand` up to the end of `range`, and gives `take` each piece in it with its offset.
fn pass(
    operand: &dyn Debug,
    is_endless: bool,
    range: Range<usize>,
    take: &mut dyn FnMut(usize, &str),
) -> End {
    let mut reader = Reader {
        len: 0,
        range,
        is_endless,
        take,
    };
    let result = unwinding::catch(|| write!(reader, "{operand:?}"));
    End {
        len: reader.len,
        is_whole: result == Some(Ok(())),
    }
}

struct Reader<'a> {
    len: usize,
    range: Range<usize>,
    /// Whether an error does not stop the `Debug`.
    is_endless: bool,
    take: &'a mut dyn FnMut(usize, &str),
}

impl Write for Reader<'_> {
    fn write_str(&mut self, text: &str) -> fmt::Result {
        if self.len >= self.range.end || unwinding::is_deep(self, &text) {
            if self.is_endless {
                unwinding::start();
            }
            return Err(fmt::Error);
        }
        if self.len + text.len() > self.range.start {
            (self.take)(self.len, text);
        }
        self.len += text.len();
        Ok(())
    }
}
