//! Reads the text of a cell. Names hold spaces and may hold arguments, so parsing and type checking are one step.

mod applications;
mod fitting;
mod functions;
mod lexer;
mod look_alikes;
mod mistakes;
mod names;
mod parser;
mod plain_values;
mod print;
mod reading;
mod unary_tests;
pub(crate) mod unsupported;

pub use lexer::{Source, Token, TokenKind};
pub use names::{Names, Scope};
pub use parser::{Parser, Typed};
pub use plain_values::{ListItem, read_plain_value, split_list, unquote};
pub use print::{print, print_feel};
pub use reading::{read_row, sentence, statement};
