mod expr;
mod operators;
mod tokens;
