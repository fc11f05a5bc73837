//! Finds the lines of a module that have a check, so that the build script can warn about a rule
//! `MODULE:LINE` that matches nothing.
//!
//! Tokens have no line numbers unless `proc-macro2` has the feature `span-locations`, which would
//! slow every procedural macro in the user's build. So this writes the line into each group before
//! it reads the text: on line 41, `tag_assert!(_, a)` becomes `tag_assert!(__line_41 _, a)`.

use std::collections::BTreeMap;
use std::fmt::Write;
use std::fs;

use proc_macro2::TokenTree;

use super::ModuleTree;
use super::checks::{CheckIndex, Checks};
use crate::form::Form;
use crate::name;
use crate::syntax::sighting;
use crate::syntax::tokens::{self, ends_item, is_word};

const MARK: &str = "__line_";

/// The lines that may have a module check. A check in an `asserting!(_, ...)` block or an
/// `#[assertion(_)]` function also has the line on which that starts.
pub type Lines = BTreeMap<u32, Option<u32>>;

impl ModuleTree {
    /// Returns the lines of exactly `module` that may have a module check.
    pub fn lines(&self, module: &str) -> Lines {
        let mut finder = Finder {
            index: &self.index,
            module,
            lines: Lines::new(),
        };
        for (file, outer) in &self.files {
            if name::is_within(module, outer) {
                finder.read(&fs::read_to_string(file).unwrap_or_default(), outer);
            }
        }
        finder.lines
    }
}

struct Finder<'a> {
    index: &'a CheckIndex,
    module: &'a str,
    lines: Lines,
}

/// What surrounds some tokens.
#[derive(Clone, Copy)]
struct Place<'a> {
    module: &'a str,
    /// Whether `_` depends on the module, which it does not in a scope of declared tags.
    is_for_module: bool,
    /// The line of the innermost block or function that only the module's rules enable.
    block: Option<u32>,
    in_attribute: bool,
}

impl Finder<'_> {
    fn read(&mut self, text: &str, module: &str) {
        let place = Place {
            module,
            is_for_module: true,
            block: None,
            in_attribute: false,
        };
        self.walk(
            &tokens::trees(marked(text).parse().unwrap_or_default()),
            place,
        );
    }

    /// Returns the place of the code that `trees` apply to, if they are an attribute's.
    fn walk<'a>(&mut self, trees: &[TokenTree], outer: Place<'a>) -> Place<'a> {
        let mut place = outer;
        for (at, tree) in trees.iter().enumerate() {
            let before = &trees[..at];
            if let TokenTree::Group(group) = tree
                && tokens::defined_macro(before).is_none()
            {
                let inner = tokens::trees(group.stream());
                let (line, inner) = unmarked(&inner);
                if let Some(line) = line
                    && place.module == self.module
                    && place.is_for_module
                    && self.index.of_group(before, tree, place.in_attribute) != Checks::Absent
                {
                    self.lines.entry(line).or_insert(place.block);
                }
                if let [.., keyword, TokenTree::Ident(name)] = before
                    && is_word(keyword, "mod")
                {
                    let module = &format!("{}::{}", place.module, tokens::unraw(name));
                    self.walk(inner, Place { module, ..place });
                } else if place.in_attribute {
                    place = place.inside(before, inner, line);
                    // A contract's condition may have a pattern such as `Some(_)`.
                    if before.last().is_some_and(|name| is_word(name, "cfg_attr")) {
                        place = self.walk(inner, place);
                    }
                } else if tokens::is_attribute(before, group) {
                    place.in_attribute = true;
                    place = self.walk(inner, place);
                    place.in_attribute = false;
                } else {
                    self.walk(inner, place.inside(before, inner, line));
                }
            }
            if ends_item(tree) {
                place = outer;
            }
        }
        place
    }
}

impl Place<'_> {
    /// Enters the scope that a form opens, if `arguments` are those of such a form.
    fn inside(mut self, before: &[TokenTree], arguments: &[TokenTree], line: Option<u32>) -> Self {
        let form = sighting::recognise(before, self.in_attribute).map(|sighting| sighting.form);
        let tags = sighting::tags(arguments);
        if let Some(Form::Asserting | Form::Assertion | Form::Scope | Form::Only) = form {
            self.is_for_module &= tokens::mentions(tags, "_");
        }
        if matches!(form, Some(Form::Asserting | Form::Assertion)) && tokens::text(tags) == "_" {
            self.block = line;
        }
        self
    }
}

/// Writes its line after each opening delimiter, except in a character or an escape.
fn marked(text: &str) -> String {
    let mut marked = String::new();
    for (line, number) in text.split_inclusive('\n').zip(1..) {
        for piece in line.split_inclusive(['(', '[', '{']) {
            marked += piece;
            let start = piece.strip_suffix(['(', '[', '{']);
            if start.is_some_and(|start| !start.ends_with('\'') && !start.ends_with(r"\u")) {
                let _ = write!(marked, "{MARK}{number} ");
            }
        }
    }
    marked
}

/// Splits the contents of a group into its line and its own tokens.
fn unmarked(trees: &[TokenTree]) -> (Option<u32>, &[TokenTree]) {
    let line = || match trees.first()? {
        TokenTree::Ident(mark) => mark.to_string().strip_prefix(MARK)?.parse().ok(),
        _ => None,
    };
    line().map_or((None, trees), |line| (Some(line), &trees[1..]))
}

#[cfg(test)]
mod tests {
    use super::*;

    /// A line that ends in `// yes` has a check of the module `p`, and `// in N` is one in a block.
    const SOURCE: &str = r#"fn f() {
        let _ = ('(', b'{', '\u{41}', "\u{41} tag_assert!(_, a)");
        tag_assert!(_, a); // yes
        tagassert::tag_assert_eq!( // yes
            _, f(a), b);
        // tag_assert!(_, a);
        tag_assert!(heap, a);
        tag_assert!(heap || _, a); // yes
        println!("{}", a);
        unknown! { // yes
            tag_assert!(_, a); // yes
        }
        asserting!(heap, {
            tag_assert!(_, a);
        });
        asserting!(_, { // yes
            tag_assert!(_, a); // in 16
        });
    }
    macro_rules! own { () => { tag_assert!(_, a) } }
    mod inner { fn f() { tag_assert!(_, a) } }
    #[assertion(_)] // yes
    #[inline]
    fn g() {
        tag_assert!(_, a); // in 22
    }
    #[cfg_attr(test, scope(heap))]
    fn h() { tag_assert!(_, a) }
    #[cfg_attr(test,
        requires(_, a))] // yes
    #[requires(heap, matches!(a, Some(_)))]
    fn i() { if let Some(_) = a {} }"#;

    fn lines(module: &str) -> Lines {
        let mut finder = Finder {
            index: &CheckIndex::default(),
            module,
            lines: Lines::new(),
        };
        finder.read(SOURCE, "p");
        finder.lines
    }

    #[test]
    fn a_check_is_on_the_line_where_its_call_starts() {
        let expected =
            SOURCE
                .lines()
                .zip(1..)
                .filter_map(|(text, line)| match text.rsplit_once("// ")?.1 {
                    "yes" => Some((line, None)),
                    note => Some((line, note.strip_prefix("in ")?.parse().ok())),
                });
        assert_eq!(lines("p"), expected.collect());
        assert_eq!(lines("p::inner"), Lines::from([(21, None)]));
    }
}
