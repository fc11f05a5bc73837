//! Generates random conditions that use the items of `harness.rs`. Most of them compile.

use fastrand::Rng;

/// Operands that can be compared with each other. `|` separates them, and `#` is a random digit.
struct Family {
    is_ordered: bool,
    either: &'static str,
    left: &'static str,
    right: &'static str,
}

const fn family(
    is_ordered: bool,
    either: &'static str,
    left: &'static str,
    right: &'static str,
) -> Family {
    Family {
        is_ordered,
        either,
        left,
        right,
    }
}

/// Places, calls, temporaries, and right sides that change the left one.
const NUMBERS: Family = family(
    true,
    "n | aliased | *pointer | depth | counter.0 | smart.number | list[0] | list[ev(0) as usize] | # \
     | 255 | ev(#) | t(#).0 | *guard(#) | guard(#).count_ones() | t(#).get() | n + ev(#) | (n) \
     | same!(n) | same!(*guard(#)) | { n += 1; n } | { *guard(#) } | bump(pointer) | bump_depth() \
     | counter.bump() | list.pop().unwrap() | if ev(#) > 0 { n } else { t(#).0 } | (ev(#) as u8 as u32) \
     | match t(#) { T(0) => 1, _ => n } | generic::<u32, u8>(#) | *lock.try_lock().as_deref().unwrap_or(&7)",
    "late_numbers[0] | *late_numbers.last().unwrap()",
    "ev(#) * 1 | (n as _) | same!({ n += 1; n })",
);

const FAMILIES: &[Family] = &[
    NUMBERS,
    NUMBERS,
    family(
        true,
        "n | aliased | depth | counter.0",
        "",
        "bump(pointer) | bump_depth() | counter.bump()",
    ),
    family(
        true,
        "n | ev(#)",
        "",
        "Default::default() | \"#\".parse().unwrap() | 1_u8.into()",
    ),
    family(
        true,
        "x | y | t(#) | *guard_t(#) | smart.t | pair.0 | CONSTANT | { t(#) } | *boxed | *&t(#) | x.clone() \
         | *t(#).itself() | [t(#), t(#)][1] | same!(t(#)) | T { 0: # }",
        "late[0]",
        "",
    ),
    family(
        true,
        "&x | &t(#) | t(#).itself() | &*guard_t(#) | borrowed",
        "",
        "",
    ),
    family(false, "Some(t(#)) | optional | Some(x.clone())", "", "None"),
    family(
        false,
        "places[0] | places[1] | *first_place | Address(0)",
        "",
        "",
    ),
    family(
        false,
        "",
        "bytes.get(..3) | bytes.get(#..)",
        "Some(b\"GIF\") | None | Some(&[])",
    ),
    family(
        true,
        "",
        "word | \"a b\".split(' ').next()",
        "Some(&text) | Some(\"b\") | word",
    ),
    family(
        false,
        "text | text[..] | *text | format!(\"{}\", ev(#))",
        "",
        "text.to_lowercase() | *\"a\"",
    ),
    family(
        true,
        "constant | list.as_ptr() | (pointer as *const u32)",
        "",
        "pointer | std::ptr::null() | &list[0] | &raw const n | { constant = std::ptr::null(); pointer }",
    ),
    family(
        false,
        "function | hook",
        "",
        "first | last | { function = last; first } | swap_hook()",
    ),
    family(
        true,
        "one | two | mutables[0] | mutables[1] | &mut ev(#)",
        "",
        "",
    ),
    family(
        true,
        "float | 1.0_f64 | f64::NAN | float * 0.0 | -float",
        "",
        "{ float += 1.0; float }",
    ),
    family(true, "g | h | G::default()", "", ""),
    family(false, "object(#)", "owned_object", ""),
    family(false, "*owned_object | *object(#)", "", ""),
];

const BOOLEANS: &str = "true | ev(#) % 2 != 1 | t(#).is_even() | !t(#).is_even() | (*guard(#) < 2) \
    | matches!(t(#), T(0..=1))";

const MESSAGES: &str = " | | , \"{}\", ev(#) | , \"{} {}\", t(#).0, *guard(#) | , \"{}\", { n += 1; n } \
    | , \"{}\", lock.try_lock().map(drop).is_some() | , \"{:?}\", list.pop()";

/// The declaration of each variable. A case declares the variables that it names, and any that
/// their values name.
const VARIABLES: &[(&str, &str)] = &[
    ("n", "1_u32"),
    ("aliased", "1_u32"),
    ("pointer", "&raw mut aliased"),
    ("constant", "pointer as *const u32"),
    ("counter", "Counter(1)"),
    ("smart", "Smart(Fields { number: 1, t: t(1) })"),
    ("list", "vec![1_u32; 16]"),
    ("lock", "Watched::new()"),
    ("x", "t(1)"),
    ("y", "t(2)"),
    ("pair", "(t(1), 0)"),
    ("boxed", "Box::new(t(1))"),
    ("borrowed", "&x"),
    ("optional", "Some(t(1))"),
    ("places", "[Address(0); 2]"),
    ("first_place", "&places[0]"),
    ("bytes", "&b\"GIF\"[..]"),
    ("text", "String::from(\"a\")"),
    ("word", "Some(\"a\")"),
    ("function", "first as Function"),
    ("one", "Box::leak(Box::new(1_u32))"),
    ("two", "Box::leak(Box::new(2_u32))"),
    (
        "mutables",
        "[Box::leak(Box::new(1_u32)), Box::leak(Box::new(2))]",
    ),
    ("float", "1.0_f64"),
    ("g", "G::default()"),
    ("h", "G::default()"),
    ("owned_object", "object(1)"),
];

fn pick(rng: &mut Rng, lists: &[&str]) -> String {
    let choices: Vec<_> = lists
        .iter()
        .filter(|list| !list.is_empty())
        .flat_map(|list| list.split('|'))
        .collect();
    let choice = rng.choice(choices).unwrap().trim();
    let digit = |c| if c == '#' { rng.char('0'..='2') } else { c };
    choice.chars().map(digit).collect()
}

fn link(rng: &mut Rng) -> String {
    if rng.u8(..8) == 0 {
        return pick(rng, &[BOOLEANS]);
    }
    let family = rng.choice(FAMILIES).unwrap();
    let left = pick(rng, &[family.either, family.left]);
    let right = pick(rng, &[family.either, family.right]);
    let ordering = if family.is_ordered {
        "< | <= | > | >="
    } else {
        ""
    };
    format!("{left} {} {right}", pick(rng, &["== | !=", ordering]))
}

fn declarations(code: &str) -> String {
    let mut declared = String::new();
    for (name, value) in VARIABLES.iter().rev() {
        let words = [code, &declared].into_iter();
        if words
            .flat_map(|text| text.split(|c: char| !c.is_alphanumeric() && c != '_'))
            .any(|word| word == *name)
        {
            declared = format!("let mut {name} = {value}; {declared}");
        }
    }
    declared
}

/// Returns a one-line function that evaluates `check`. The types in `late` and `late_numbers` are
/// inferred only from the code after it.
pub(crate) fn function(name: &str, check: &str) -> String {
    format!(
        "fn {name}<G: PartialOrd + Default>() {{ {} }}\n",
        statements(check, "log(\"went on\");")
    )
}

/// Returns a similar function, with an `.await` after the check.
pub(crate) fn future(name: &str, check: &str) -> String {
    let statements = statements(check, "async {}.await;");
    format!("async fn {name}<G: PartialOrd + Default>() {{ {statements} }}\n")
}

fn statements(check: &str, next: &str) -> String {
    let (start, end) = if check.contains("late") {
        (
            "let (mut late, mut late_numbers) = (Vec::new(), Vec::new()); \
             for round in 0..2 { if round > 0 {",
            "break; } late.push(t(1)); late_numbers.push(1_u32); }",
        )
    } else {
        ("", "")
    };
    let variables = declarations(check);
    format!("{variables} {start} unsafe {{ {check}; }} {next} {end}")
}

/// Generates a condition, sometimes with a message.
pub(crate) fn arguments(rng: &mut Rng) -> String {
    condition(rng) + &pick(rng, &[MESSAGES])
}

pub(crate) fn condition(rng: &mut Rng) -> String {
    let mut condition = link(rng);
    for _ in 0..rng.choice([0, 0, 0, 1, 2]).unwrap() {
        let operator = if rng.u8(..6) == 0 { "||" } else { "&&" };
        condition = format!("{condition} {operator} {}", link(rng));
    }
    condition
}
