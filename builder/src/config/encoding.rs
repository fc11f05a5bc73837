//! Bytes to text. A byte-order mark is obeyed; an unmarked encoding is never guessed.

/// Why some bytes are not text that we read.
pub(super) struct Fault {
    /// The text before the fault.
    pub(super) readable: String,
    pub(super) cause: String,
}

pub(super) fn decode(bytes: &[u8]) -> Result<String, Fault> {
    match bytes {
        [0xFF, 0xFE, 0, 0, ..] | [0, 0, 0xFE, 0xFF, ..] => Err(fault("", "this is UTF-32")),
        [0xFF, 0xFE, rest @ ..] => utf16(rest, u16::from_le_bytes),
        [0xFE, 0xFF, rest @ ..] => utf16(rest, u16::from_be_bytes),
        [0xEF, 0xBB, 0xBF, rest @ ..] => utf8(rest),
        _ => utf8(bytes),
    }
}

fn utf8(bytes: &[u8]) -> Result<String, Fault> {
    let Some(chunk) = bytes.utf8_chunks().next() else {
        return Ok(String::new());
    };
    if let Some((readable, _)) = chunk.valid().split_once('\0') {
        return Err(fault(
            readable,
            "a NUL byte suggests UTF-16 without a byte-order mark",
        ));
    }
    match chunk.invalid() {
        [] => Ok(chunk.valid().to_owned()),
        [byte, ..] => Err(fault(
            chunk.valid(),
            &format!(
                "the byte {byte:#04X} is not UTF-8, which suggests a legacy code page such as \
                 Windows-1252"
            ),
        )),
    }
}

fn utf16(bytes: &[u8], unit: fn([u8; 2]) -> u16) -> Result<String, Fault> {
    const CAUSE: &str = "the file starts as UTF-16, but this is not UTF-16";
    let (pairs, odd) = bytes.as_chunks();
    let mut text = String::new();
    for c in char::decode_utf16(pairs.iter().copied().map(unit)) {
        text.push(c.map_err(|_| fault(&text, CAUSE))?);
    }
    if odd.is_empty() {
        Ok(text)
    } else {
        Err(fault(&text, CAUSE))
    }
}

fn fault(readable: &str, cause: &str) -> Fault {
    Fault {
        readable: readable.to_owned(),
        cause: cause.to_owned(),
    }
}
