//! Bytes to text. A byte-order mark is obeyed; an unmarked encoding is never guessed.

/// Adds to `text` as much of `bytes` as it can read. The error says why it has stopped.
pub(super) fn decode(bytes: &[u8], text: &mut String) -> Result<(), String> {
    match bytes {
        [0xFF, 0xFE, 0, 0, ..] | [0, 0, 0xFE, 0xFF, ..] => Err("this is UTF-32".to_owned()),
        [0xFF, 0xFE, rest @ ..] => utf16(rest, u16::from_le_bytes, text),
        [0xFE, 0xFF, rest @ ..] => utf16(rest, u16::from_be_bytes, text),
        [0xEF, 0xBB, 0xBF, rest @ ..] => utf8(rest, text),
        _ => utf8(bytes, text),
    }
}

fn utf8(bytes: &[u8], text: &mut String) -> Result<(), String> {
    let Some(chunk) = bytes.utf8_chunks().next() else {
        return Ok(());
    };
    text.extend(chunk.valid().split('\0').next());
    if chunk.valid().contains('\0') {
        return Err("a NUL byte suggests UTF-16 without a byte-order mark".to_owned());
    }
    match chunk.invalid() {
        [] => Ok(()),
        [byte, ..] => Err(format!(
            "the byte {byte:#04X} is not UTF-8, which suggests a legacy code page such as Windows-1252"
        )),
    }
}

fn utf16(bytes: &[u8], unit: fn([u8; 2]) -> u16, text: &mut String) -> Result<(), String> {
    const CAUSE: &str = "the file starts as UTF-16, but this is not UTF-16";
    let (pairs, odd) = bytes.as_chunks();
    for c in char::decode_utf16(pairs.iter().copied().map(unit)) {
        text.push(c.or(Err(CAUSE))?);
    }
    odd.is_empty().then_some(()).ok_or(CAUSE.to_owned())
}
