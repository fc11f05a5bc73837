//! Preserves the comments in code that an edit removes or replaces. The tests in
//! `cli/tests/migrate_losslessly.rs` check that no comment is lost.

use std::ops::Range;

use proc_macro2::TokenTree;

use super::editable::{Edit, TextFile};

/// The byte range of each doc comment in a file, and of each run of other comments, in order.
#[derive(Clone)]
pub(crate) struct Comments(Vec<Range<usize>>);

impl Comments {
    /// `trees` are the tokens of `file`.
    pub(crate) fn of(file: &TextFile, trees: &[TokenTree]) -> Self {
        let text = file.text();
        let mut tokens = Vec::new();
        add_leaves(trees.iter().cloned(), &mut tokens);
        let mut comments = Vec::new();
        let mut end = 0;
        for token in tokens {
            // A doc comment is read as an attribute, whose tokens all lie within the comment.
            if token.start < end {
                continue;
            }
            let gap = text[end..token.start].trim_start();
            if !gap.is_empty() {
                let start = token.start - gap.len();
                comments.push(start..start + gap.trim_end().len());
            }
            end = token.end;
            if is_doc(&text[token.clone()]) {
                comments.push(token);
            }
        }
        Self(comments)
    }

    /// Returns a copy of the edit whose replacement starts with the comments in the replaced range.
    pub(crate) fn keep(&self, (range, replacement): &Edit, file: &TextFile) -> Edit {
        let text = file.text();
        let space_at = |start: usize| {
            let rest = &text[start..range.end];
            &rest[..rest.len() - rest.trim_start().len()]
        };
        let mut kept = String::new();
        for comment in &self.0 {
            if !range.contains(&comment.start) {
                continue;
            }
            match &text[comment.clone()] {
                // The documented item is removed. Turn the doc comment into a plain comment, so
                // that it does not document the next item.
                doc if is_doc(doc) => kept.extend([&doc[..2], &doc[3..]]),
                other => kept += other,
            }
            kept += space_at(comment.end);
        }
        if !kept.is_empty() && text[range.clone()].ends_with('\n') {
            kept = [space_at(range.start), kept.trim_end(), file.newline()].concat();
        }
        (range.clone(), kept + replacement)
    }
}

/// Adds the byte range of each token in `trees` to `leaves`. Each bracket counts as a token.
fn add_leaves(trees: impl Iterator<Item = TokenTree>, leaves: &mut Vec<Range<usize>>) {
    for tree in trees {
        if let TokenTree::Group(group) = tree {
            leaves.push(group.span_open().byte_range());
            add_leaves(group.stream().into_iter(), leaves);
            leaves.push(group.span_close().byte_range());
        } else {
            leaves.push(tree.span().byte_range());
        }
    }
}

/// Whether `text` starts with an outer doc comment.
fn is_doc(text: &str) -> bool {
    matches!(
        text.as_bytes(),
        [b'/', marker @ (b'/' | b'*'), third, fourth, ..]
            if third == marker && fourth != marker && !text.starts_with("/**/")
    ) || text == "///"
}
