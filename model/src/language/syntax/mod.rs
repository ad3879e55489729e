//! Reads the text of a cell. Names hold spaces and may hold arguments, so parsing and type checking are one step.

mod applications;
mod brackets;
mod calls;
mod feel_functions;
mod fitting;
mod from_feel;
mod functions;
mod infix_tests;
mod look_alikes;
mod mistakes;
mod names;
mod order;
mod parser;
mod plain_values;
mod print;
mod reading;
mod rewordings;
mod spreadsheet_habits;
mod totals;
mod unary_tests;
pub(crate) mod unsupported;
mod vocabulary;
mod worded_tests;

pub use crate::values::lexer::{Source, Token, TokenKind, legible, unquote};
pub use names::{Names, Scope};
pub use parser::{Parser, Typed};
pub use plain_values::{ListItem, read_plain_value, split_list};
pub use print::{feel_lacks, print, print_feel, print_feel_test, print_goal};
pub use reading::{read_row, sentence, statement};
pub use unary_tests::RangeTokens;
pub use vocabulary::{WORDS, Word};
