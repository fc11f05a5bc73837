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

/// Given the operands' starts in `shown`, moves on to a little before their first difference.
pub(crate) fn locate(operands: [&dyn Debug; 2], shown: &mut [Shown; 2]) {
    let sides = [0, 1].map(|side| Side {
        operand: operands[side],
        is_endless: shown[side].is_endless,
    });
    shown[1].difference = match narrow(&sides) {
        Ok(start) => show_from(start.saturating_sub(CONTEXT), &sides, shown),
        Err(len) => Difference::NotWithin(len),
    };
}

/// The start of the [`CONTEXT`] bytes that have the first difference; or else how many were read.
fn narrow(sides: &[Side<'_>; 2]) -> Result<usize, usize> {
    let mut range = 0..REACH;
    while range.len() > CONTEXT {
        let stride = range.len() / PARTS;
        let (mut hashes, mut shortest) = ([[0_u64; PARTS]; 2], REACH);
        for (side, hashes) in sides.iter().zip(&mut hashes) {
            let end = side.pass(range.clone(), &mut |at, text| {
                let bytes = (at..range.end).zip(text.bytes());
                for (at, byte) in bytes.skip(range.start.saturating_sub(at)) {
                    let hash = &mut hashes[(at - range.start) / stride];
                    *hash = (!*hash ^ u64::from(byte)).wrapping_mul(0x0100_0000_01B3);
                }
            });
            shortest = shortest.min(end.len);
        }
        let part = (0..PARTS).find(|&part| hashes[0][part] != hashes[1][part]);
        let start = range.start + part.ok_or(shortest)? * stride;
        range = start..start + stride;
    }
    Ok(range.start)
}

/// Puts the texts from the byte `from` on in `shown`, if they differ there.
fn show_from(from: usize, sides: &[Side<'_>; 2], shown: &mut [Shown; 2]) -> Difference {
    let mut later = const { [Shown::EMPTY; 2] };
    let ends = [0, 1].map(|side| {
        let range = from..from + Shown::LIMIT + CONTEXT;
        let end = sides[side].pass(range, &mut |at, text| later[side].append(at, text, from));
        later[side].end_like(&shown[side], end.is_whole);
        end
    });
    let [left, right] = [later[0].text(), later[1].text()];
    let at = later[0].start
        + left
            .bytes()
            .zip(right.bytes())
            .take_while(|(a, b)| a == b)
            .count();
    // A text that broke off, or that has changed since the last pass, shows nothing.
    if left == right || ends.iter().any(|it| it.len == at && !it.is_whole) {
        return Difference::NotWithin(at);
    }
    shown.copy_from_slice(&later);
    Difference::At(at)
}

/// One operand.
struct Side<'a> {
    operand: &'a dyn Debug,
    /// Whether an error does not stop its `Debug`.
    is_endless: bool,
}

/// How a pass has ended.
struct End {
    len: usize,
    is_whole: bool,
}

impl Side<'_> {
    /// Formats the operand up to the end of `range`, and gives `take` each piece in it with its offset.
    fn pass(&self, range: Range<usize>, take: &mut dyn FnMut(usize, &str)) -> End {
        let mut reader = Reader {
            len: 0,
            range,
            is_endless: self.is_endless,
            take,
        };
        let result = unwinding::catch(|| write!(reader, "{:?}", self.operand));
        End {
            len: reader.len,
            is_whole: result == Some(Ok(())),
        }
    }
}

struct Reader<'a> {
    len: usize,
    range: Range<usize>,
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
