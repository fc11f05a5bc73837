//! Edits a text at random places, and looks up lines.

pub fn run(below: &mut impl FnMut(usize) -> usize) {
    let mut text = ropey::Rope::from_str(&"A first draft, naïve and short.\n".repeat(2_000));
    for edit in 0..120_000 {
        let at = below(text.len_chars() - 20);
        match edit % 4 {
            0 => text.remove(at..at + 12),
            1 => text.insert(at, "one more line\n"),
            _ => text.insert(at, "déjà "),
        }
        std::hint::black_box(text.line_to_byte(text.char_to_line(at)));
    }
}
