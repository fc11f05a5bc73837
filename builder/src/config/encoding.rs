//! Decodes the bytes of a configuration file. A byte-order mark selects the encoding. Without one,
//! the file must be UTF-8, and no other encoding is guessed.

/// Appends to `text` as much of `bytes` as can be decoded. The error says why decoding stopped.
pub(crate) fn decode(bytes: &[u8], text: &mut String) -> Result<(), String> {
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
    if odd.is_empty() {
        Ok(())
    } else {
        Err(CAUSE.to_owned())
    }
}
