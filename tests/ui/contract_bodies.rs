use tagassert::*;

macro_rules! leave {
    () => {
        return 1
    };
}

#[ensures(true, true)]
const fn hidden_in_const((early,): (bool,)) -> u8 {
    if early {
        leave!();
    }
    2
}

#[ensures(true, true)]
#[track_caller]
fn hidden_with_a_caller(early: bool) -> u8 {
    if early {
        leave!();
    }
    2
}

#[ensures(true, text.is_empty())]
fn moved(text: String) {
    drop(text);
}

#[ensures(true, !items.is_empty())]
fn borrowed(items: &mut Vec<u8>) -> &mut u8 {
    &mut items[0]
}

#[ensures(true, |n| n.is_wrong())]
fn wrong_condition() -> u8 {
    1
}

#[ensures(true, true)]
fn wrong_body() -> u8 {
    "text"
}

fn main() {}
