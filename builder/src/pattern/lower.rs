//! Rewrites a regex so that it compiles without `regex`'s Unicode tables, which every user
//! would have to build.
//!
//! Turning Unicode off instead would make `.` match a byte and `\w+` miss `größe`. But the only
//! text that we match is names, and in a name every non-ASCII character is a word character.
//! So the Perl classes can be written as plain ranges, and `char`'s methods provide case folding.

use std::fmt::Write;
use std::ops::RangeInclusive;

use regex_syntax::ast::parse::ParserBuilder;
use regex_syntax::ast::{
    self, AssertionKind, Ast, ClassAsciiKind, ClassPerl, ClassPerlKind, ClassSetItem, Flag, Flags,
    Span, Visitor,
};

const MAX_NESTING: u32 = 32;

/// How far into a range `(?i)` looks for letters. Every script with upper and lower case is far
/// smaller.
const MAX_FOLDED: u32 = 2048;

const NO_UNICODE_CLASSES: &str =
    r"`\p` classes are not available; use `\w`, or list the characters in `[...]`";

pub(super) fn regex(source: &str) -> Result<String, String> {
    let ast = ParserBuilder::new()
        .nest_limit(MAX_NESTING)
        .build()
        .parse(source)
        .map_err(|error| format!("invalid regex: {}", error.kind()))?;
    let lowering = Lowering {
        source,
        copied: 0,
        out: String::new(),
        ignore_case: false,
        outer: Vec::new(),
    };
    ast::visit(&ast, lowering).map_err(str::to_owned)
}

struct Lowering<'a> {
    source: &'a str,
    /// How much of `source` is in `out` already.
    copied: usize,
    out: String,
    ignore_case: bool,
    /// The value of `ignore_case` outside each open group.
    outer: Vec<bool>,
}

impl<'a> Lowering<'a> {
    fn text(&self, span: &Span) -> &'a str {
        &self.source[span.start.offset..span.end.offset]
    }

    fn replace(&mut self, span: &Span, replacement: &str) {
        self.out += &self.source[self.copied..span.start.offset];
        self.out += replacement;
        self.copied = span.end.offset;
    }

    /// Removes the `i` and `u` flags, which this module implements itself. If no flag is left, it
    /// writes `if_empty`.
    fn flags(&mut self, flags: &Flags, if_empty: &str) {
        let state = flags.flag_state(Flag::CaseInsensitive);
        self.ignore_case = state.unwrap_or(self.ignore_case);
        let others = self.text(&flags.span).replace(['i', 'u'], "");
        let others = others.strip_suffix('-').unwrap_or(&others);
        let others = if others.is_empty() { if_empty } else { others };
        self.replace(&flags.span, others);
    }

    /// Under `(?i)`, replaces `chars` with a class that has their other cases too.
    fn fold(&mut self, span: &Span, chars: RangeInclusive<char>) {
        if !self.ignore_case {
            return;
        }
        let first = u32::from(*chars.start());
        let last = u32::from(*chars.end());
        let mut class = format!(r"[\x{{{first:X}}}-\x{{{last:X}}}");
        let codes = first..(last + 1).min(first + MAX_FOLDED);
        for c in codes.filter_map(char::from_u32) {
            for other in &[c.to_lowercase().to_string(), c.to_uppercase().to_string()] {
                // A mapping to several characters, as of `ß` to `SS`, does not parse.
                if let Ok(other) = other.parse::<char>()
                    && !chars.contains(&other)
                {
                    // Writing to a `String` cannot fail.
                    let _ = write!(class, r"\x{{{:X}}}", u32::from(other));
                }
            }
        }
        class.push(']');
        self.replace(span, &class);
    }

    fn perl_class(&mut self, class: &ClassPerl) {
        let members = match class.kind {
            ClassPerlKind::Digit => "0-9",
            ClassPerlKind::Space => "[:space:]",
            ClassPerlKind::Word => r"[:word:]\x{80}-\x{10FFFF}",
        };
        let negation = if class.negated { "^" } else { "" };
        self.replace(&class.span, &format!("[{negation}{members}]"));
    }
}

impl Visitor for Lowering<'_> {
    type Output = String;
    type Err = &'static str;

    fn finish(self) -> Result<String, Self::Err> {
        Ok(self.out + &self.source[self.copied..])
    }

    fn visit_pre(&mut self, ast: &Ast) -> Result<(), Self::Err> {
        use AssertionKind::{EndLine, EndText, StartLine, StartText};
        match ast {
            Ast::Flags(set) => self.flags(&set.flags, ":"),
            Ast::Group(group) => {
                self.outer.push(self.ignore_case);
                if let Some(flags) = group.flags() {
                    self.flags(flags, "");
                }
            }
            // `my-pkg` and `my_pkg` are the same.
            Ast::Literal(literal) if literal.c == '-' => self.replace(&literal.span, "_"),
            Ast::Literal(literal) => self.fold(&literal.span, literal.c..=literal.c),
            Ast::ClassPerl(class) => self.perl_class(class),
            Ast::ClassUnicode(_) => return Err(NO_UNICODE_CLASSES),
            Ast::Assertion(assertion)
                if !matches!(assertion.kind, StartLine | EndLine | StartText | EndText) =>
            {
                self.replace(
                    &assertion.span,
                    &format!("(?-u:{})", self.text(&assertion.span)),
                );
            }
            _ => {}
        }
        Ok(())
    }

    fn visit_post(&mut self, ast: &Ast) -> Result<(), Self::Err> {
        if let Ast::Group(_) = ast {
            self.ignore_case = self.outer.pop().unwrap_or_default();
        }
        Ok(())
    }

    fn visit_class_set_item_pre(&mut self, item: &ClassSetItem) -> Result<(), Self::Err> {
        use ClassAsciiKind::{Lower, Upper};
        match item {
            ClassSetItem::Literal(literal) => self.fold(&literal.span, literal.c..=literal.c),
            ClassSetItem::Range(range) => self.fold(&range.span, range.start.c..=range.end.c),
            ClassSetItem::Ascii(class)
                if self.ignore_case && matches!(class.kind, Lower | Upper) =>
            {
                let negation = if class.negated { "^" } else { "" };
                self.replace(&class.span, &format!("[:{negation}alpha:]"));
            }
            ClassSetItem::Perl(class) => self.perl_class(class),
            ClassSetItem::Unicode(_) => return Err(NO_UNICODE_CLASSES),
            _ => {}
        }
        Ok(())
    }
}
