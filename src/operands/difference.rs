//! Finds where the `Debug` output of two long operands first differs.
//!
//! There is no buffer large enough for either text, and two `Debug` impls cannot run in step. So
//! each operand is formatted several times. Each pass hashes parts of the text to narrow the
//! position down, and the last pass keeps the text around it.

use core::fmt::{self, Debug, Write};
use core::ops::Range;

use super::shown::{Difference, Shown};
use super::unwinding;

/// How far the search goes, in bytes.
const REACH: usize = 1 << if cfg!(feature = "std") { 22 } else { 14 };

/// The number of parts into which each pass divides the remaining range.
const PARTS: usize = if cfg!(feature = "std") { 64 } else { 32 };

/// The length in bytes of the smallest part, and of the context that is shown before it.
const CONTEXT: usize = 16;

/// Replaces the start of each operand in `shown` with the text from shortly before their first
/// difference.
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

/// Returns the offset of the [`CONTEXT`] bytes that contain the first difference. If there is none,
/// the error is the number of bytes that were compared.
fn narrow(sides: &[Side<'_>; 2]) -> Result<usize, usize> {
    let mut range = 0..REACH;
    while range.len() > CONTEXT {
        let stride = range.len() / PARTS;
        let mut hashes = [[0_u64; PARTS]; 2];
        let mut shortest = REACH;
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

/// Stores both texts from the offset `from` in `shown`, if they differ there.
fn show_from(from: usize, sides: &[Side<'_>; 2], shown: &mut [Shown; 2]) -> Difference {
    let mut later = const { [Shown::EMPTY; 2] };
    let ends = [0, 1].map(|side| {
        let range = from..from + Shown::LIMIT + CONTEXT;
        let end = sides[side].pass(range, &mut |at, text| later[side].append(at, text, from));
        later[side].end_like(&shown[side], end.is_whole);
        end
    });
    let left = later[0].text();
    let right = later[1].text();
    let at = later[0].start
        + left
            .bytes()
            .zip(right.bytes())
            .take_while(|(a, b)| a == b)
            .count();
    // If a text ended early, or has changed since the last pass, the difference is not real.
    if left == right || ends.iter().any(|end| end.len == at && !end.is_whole) {
        return Difference::NotWithin(at);
    }
    shown.copy_from_slice(&later);
    Difference::At(at)
}

/// One operand.
struct Side<'a> {
    operand: &'a dyn Debug,
    /// Whether its `Debug` keeps going after an error, so that only unwinding stops it.
    is_endless: bool,
}

/// How many bytes a pass read, and whether that was the whole text.
struct End {
    len: usize,
    is_whole: bool,
}

impl Side<'_> {
    /// Formats the operand up to the end of `range`, and calls `take` with the offset and text of
    /// each piece that overlaps the range.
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
