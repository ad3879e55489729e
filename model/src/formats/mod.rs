//! The top floor: every kind of file that is read or written.

pub mod cases;
mod csv;
pub mod dmn;
pub mod export;
pub mod files;
pub mod xlsx;
