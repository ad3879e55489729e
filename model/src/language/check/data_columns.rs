//! What an output column of a data table fills. Its header may be short for a name, or be a value along a grid.

use super::headers::defining_output;
use crate::document::{Diagnostic, Fix, HEADER_ROW, Table};
use crate::language::syntax::Scope;
use crate::language::typed::{Expression, Kind, Output, Symbol, SymbolId, Variable};
use crate::values::text::{self, listed};

pub(crate) enum DataColumn {
    Written(Output),
    /// The header is the start of this symbol's name.
    Short(Output),
    /// The header is a value of the symbol's second argument.
    Grid(SymbolId),
}

/// The symbol that the title names, if the table's one input is its first argument of two.
pub(crate) fn grid_symbol(table: &Table, scope: Scope) -> Option<SymbolId> {
    let symbol = scope.glossary.symbol_named(&table.title())?;
    let ([first, _], [input]) = (&scope.glossary[symbol].arguments[..], scope.variables) else { return None };
    scope.glossary.lineage(input.type_id).any(|it| it == *first).then_some(symbol)
}

pub(crate) fn read(table: &Table, column: usize, scope: Scope) -> Result<DataColumn, Diagnostic> {
    let (header, place) = (table.text(HEADER_ROW, column), table.place(HEADER_ROW, column));
    let mistake = match defining_output(table, column, header, scope) {
        Ok((output, _)) => return Ok(DataColumn::Written(output)),
        Err(mistake) => mistake,
    };
    if symbol_by_words(header, scope).is_some() {
        return Err(mistake);
    } else if let Some(symbol) = grid_symbol(table, scope) {
        return Ok(DataColumn::Grid(symbol));
    }
    let (name, default) = header.find("[default").map_or((header, ""), |start| header.split_at(start));
    let meant = |id: &SymbolId| starts_its_name(&text::plain(name), &scope.glossary[*id], scope);
    let symbols: Vec<SymbolId> = scope.glossary.symbol_ids().filter(meant).collect();
    let applied = |symbol: SymbolId| {
        scope.glossary[symbol]
            .applied_to(inputs_for(&scope.glossary[symbol], scope).unwrap_or_default().iter().map(|it| &it.name))
    };
    match symbols[..] {
        [] => Err(with_grid_hint(mistake, scope)),
        [symbol] => {
            let in_full = format!("{} {default}", applied(symbol));
            let read = defining_output(table, column, &in_full, scope);
            let (mut output, _) = read.map_err(|mistake| Diagnostic { span: None, fix: None, ..mistake })?;
            output.header = Expression::new(Kind::clone(&output.header.kind), place, 0..name.trim_end().len());
            Ok(DataColumn::Short(output))
        }
        _ => {
            let names = listed(symbols.iter().map(|&it| format!("\"{}\"", applied(it))), "or");
            let mistake = Diagnostic::error(format!("\"{}\" could be short for {names}.", text::plain(name)));
            Err(mistake.at(place).hint("Write more of the name that you mean."))
        }
    }
}

/// The inputs that go in a symbol's arguments, if it takes them all and no others.
pub(crate) fn inputs_for<'a>(symbol: &Symbol, scope: Scope<'a>) -> Option<Vec<&'a Variable>> {
    let mut unused: Vec<&Variable> = scope.variables.iter().collect();
    let take = |argument| {
        let fits = |it: &&Variable| scope.glossary.lineage(it.type_id).any(|it| it == argument);
        Some(unused.remove(unused.iter().position(fits)?))
    };
    symbol
        .arguments
        .iter()
        .copied()
        .map(take)
        .collect::<Option<Vec<_>>>()
        .filter(|it| it.len() == scope.variables.len())
}

/// In whole words. `is free` starts `Person is free`.
fn starts_its_name(header: &str, symbol: &Symbol, scope: Scope) -> bool {
    let starts = |name: &str| name.strip_prefix(header).is_some_and(|rest| rest.is_empty() || rest.starts_with(' '));
    let is_start = starts(&symbol.name) || starts(&text::plain(&symbol.pieces.concat()));
    is_start && !symbol.arguments.is_empty() && inputs_for(symbol, scope).is_some()
}

/// A header with a value as an argument can't be parsed until its type has that value, but its words tell the symbol.
pub(super) fn symbol_by_words<'a>(header: &str, scope: Scope<'a>) -> Option<&'a Symbol> {
    let header = text::plain(header);
    scope.glossary.symbols.iter().find(|Symbol { pieces, .. }| {
        let rest = pieces.iter().try_fold(&*header, |rest, piece| Some(rest.split_once(piece.as_str())?.1));
        pieces.len() > 1 && header.starts_with(&pieces[0]) && rest.is_some()
    })
}

/// A table of one input whose headers are no names may be a grid with the wrong title.
fn with_grid_hint(mistake: Diagnostic, scope: Scope) -> Diagnostic {
    let starts_with_input = |symbol: &&Symbol| match (&symbol.arguments[..], scope.variables) {
        ([first, _], [input]) => input.type_id == *first,
        _ => false,
    };
    let titles =
        listed(scope.glossary.symbols.iter().filter(starts_with_input).map(|it| format!("\"{}\"", it.name)), "or");
    let is_guessed = matches!(mistake.fix, Some(Fix::Replace(_)));
    if titles.is_empty() || is_guessed {
        mistake
    } else {
        mistake.hint(format!("If this is a grid, title it {titles}."))
    }
}
