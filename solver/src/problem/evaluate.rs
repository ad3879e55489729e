//! Works out terms exactly, given values for the variables.

use cdmn_model::Number;

use super::{Node, Term, Terms};

/// The terms needed for some roots, in an order in which they can be worked out.
pub struct Program {
    order: Vec<Term>,
}

pub struct Values(Vec<Number>);

impl Program {
    pub fn new(terms: &Terms, roots: impl IntoIterator<Item = Term>) -> Self {
        Self { order: terms.reachable(roots) }
    }

    pub fn run(&self, terms: &Terms, assignment: &[Number]) -> Values {
        let mut values = Values(vec![Number::ZERO; self.order.last().map_or(0, |last| last.index() + 1)]);
        let truth = |holds: bool| Number::from(i64::from(holds));
        for &term in &self.order {
            values.0[term.index()] = match terms.node(term) {
                Node::Constant(number) => number.clone(),
                Node::Variable(variable) => assignment[*variable].clone(),
                Node::Not(operand) => truth(!values.holds(*operand)),
                Node::And(operands) => truth(operands.iter().all(|operand| values.holds(*operand))),
                Node::Compare(body, relation, limit) => truth(relation.holds(&values[*body], limit)),
                Node::Sum(parts, constant) => {
                    let present = parts.iter().filter(|(part, _)| values.holds(*part));
                    present.fold(constant.clone(), |sum, (part, factor)| &sum + &(&values[*part] * factor))
                }
                Node::Select(cases) => cases
                    .iter()
                    .find(|(condition, _)| values.holds(*condition))
                    .map_or(Number::ZERO, |(_, value)| values[*value].clone()),
                Node::Product(left, right) => &values[*left] * &values[*right],
                Node::Quotient(left, right) => values[*left].divide(&values[*right]).unwrap_or(Number::ZERO),
                Node::Floor(operand) => values[*operand].floor(),
                Node::Lookup(table, keys) => table.at(keys.iter().map(|&key| &values[key])).clone(),
                Node::Greatest(operands) => {
                    operands.iter().map(|&it| &values[it]).max().unwrap_or(&Number::ZERO).clone()
                }
            };
        }
        values
    }
}

impl Values {
    pub fn holds(&self, term: Term) -> bool {
        !self[term].is_zero()
    }
}

impl std::ops::Index<Term> for Values {
    type Output = Number;
    fn index(&self, term: Term) -> &Number {
        &self.0[term.index()]
    }
}
