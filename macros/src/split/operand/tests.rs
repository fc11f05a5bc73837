use super::*;

fn trees(code: &str) -> Vec<TokenTree> {
    tokens::trees(code.parse().unwrap())
}

#[test]
fn the_shape_of_each_kind_of_operand() {
    for (shape, operands) in [
        (Shape::Name, "a; (a); ((self))"),
        (Shape::Element, "a.0; a.b.1; (a.0)"),
        (Shape::Field, "a.b; self.a.b"),
        (Shape::Place, "*p; v[i]; f().x; a.b[0].c; A.b"),
        (Shape::Constant, "1; -1; true; None; u8::MAX"),
        (
            Shape::Value,
            "f(a); a.len(); a + b; -a; &a.b; *a + 1; a as u8; a.await; (a, b); [a]",
        ),
        (Shape::Unknown, "m!(a); m::n![a]"),
    ] {
        for operand in operands.split("; ") {
            assert_eq!(Operand::new(&trees(operand)).shape, shape, "{operand}");
        }
    }
}

#[test]
fn which_right_sides_rule_out_reading_the_left_again() {
    for (left, right, is_invalidated) in [
        ("a", "f(a)", false),
        ("a", "f(&mut a)", true),
        ("a", "{ a += 1; 0 }", true),
        ("s.x", "s.y + 1", false),
        ("s.x", "s.x + 1", true),
        ("s.x", "s.take()", true),
        ("s.x", "f().await", true),
        ("s.x", "m!()", true),
    ] {
        let found = Operand::new(&trees(left)).is_invalidated_by(&Operand::new(&trees(right)));
        assert_eq!(found, is_invalidated, "{left} == {right}");
    }
}
