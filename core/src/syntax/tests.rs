mod expr;
mod operators;
