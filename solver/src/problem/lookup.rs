//! Look-ups in data by unknown keys, kept as one term instead of a case for each entry.

use std::hash::{BuildHasher, Hash, Hasher};
use std::sync::Arc;

use cdmn_model::Number;

use super::terms::Bounds;
use super::{Node, Relation, Term, Terms};

/// A value for each combination of keys. The last axis varies fastest.
#[derive(Debug, PartialEq, Eq)]
pub struct Table {
    digest: u64,
    /// Each is sorted.
    pub axes: Vec<Vec<Number>>,
    pub values: Vec<Number>,
    bounds: Bounds,
}

impl Hash for Table {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.digest.hash(state);
    }
}

impl Table {
    /// `None` if `value_at` lacks a value. It is given a position on each axis.
    pub fn new(axes: Vec<Vec<Number>>, mut value_at: impl FnMut(&[usize]) -> Option<Number>) -> Option<Arc<Self>> {
        let (mut positions, mut values) = (vec![0; axes.len()], Vec::new());
        for _ in 0..axes.iter().map(Vec::len).product() {
            values.push(value_at(&positions)?);
            advance(&mut positions, &axes);
        }
        let step = values.iter().fold(Number::ZERO, |step, value| step.common_step(value));
        let bounds = Bounds { low: values.iter().min().cloned(), high: values.iter().max().cloned(), step: Some(step) };
        Some(Arc::new(Self { digest: rustc_hash::FxBuildHasher.hash_one(&values), axes, values, bounds }))
    }

    /// A key that is not on its axis counts as the first. No solution has one.
    pub fn at<'k>(&self, keys: impl IntoIterator<Item = &'k Number>) -> &Number {
        let step = |entry, (axis, key): (&Vec<Number>, _)| entry * axis.len() + axis.binary_search(key).unwrap_or(0);
        &self.values[self.axes.iter().zip(keys).fold(0, step)]
    }
}

fn advance(positions: &mut [usize], axes: &[Vec<Number>]) {
    for (position, axis) in positions.iter_mut().zip(axes).rev() {
        *position = (*position + 1) % axis.len();
        if *position != 0 {
            return;
        }
    }
}

impl Terms {
    /// Every value that a key can take must be on its axis.
    pub fn lookup(&mut self, table: &Arc<Table>, keys: &[Term]) -> Term {
        let mut variables = Vec::new();
        for &key in keys.iter().filter(|&&key| self.as_constant(key).is_none()) {
            match self.key_variable(key) {
                Some(variable) if variables.contains(&variable) => {}
                Some(variable) => variables.push(variable),
                None => return self.lookup_by_cases(table, keys),
            }
        }
        // A larger table is shared between many terms, and is not worth cutting down to each one's domains.
        let cut = if variables == keys && keys.len() > 1 { None } else { self.cut(table, keys, &variables) };
        let table = match cut {
            Some(cut) => cut,
            None if variables == keys => table.clone(),
            None => return self.lookup_by_cases(table, keys),
        };
        if table.bounds.low == table.bounds.high {
            return self.constant(table.values[0].clone());
        }
        let bounds = table.bounds.clone();
        self.intern(Node::Lookup(table, variables.into()), |_, _| bounds)
    }

    /// The variable that a key is, or that it is looked up by. A truth is better served by its two cases.
    pub fn key_variable(&self, key: Term) -> Option<Term> {
        match self.node(key) {
            Node::Variable(_) if !self.is_truth(key) => Some(key),
            Node::Lookup(_, inner) if inner.len() == 1 => Some(inner[0]),
            _ => None,
        }
    }

    /// The values of a variable, or of a look-up by one variable, in order.
    pub fn key_values(&self, key: Term, most: usize) -> Option<Vec<Number>> {
        let mut values = match self.node(key) {
            Node::Lookup(table, inner) if inner.len() == 1 => table.values.clone(),
            _ => self.domain(key)?.values(most)?,
        };
        values.sort();
        values.dedup();
        Some(values)
    }

    /// The same look-up, by the values of the variables in its keys.
    fn cut(&mut self, table: &Table, keys: &[Term], variables: &[Term]) -> Option<Arc<Table>> {
        let axes = variables.iter().map(|&it| self.key_values(it, usize::MAX >> 1)).collect::<Option<Vec<_>>>()?;
        let cut = Table::new(axes.clone(), |positions| {
            let value_of =
                |variable| variables.iter().position(|&it| it == variable).map(|at| &axes[at][positions[at]]);
            let key_value = |&key: &Term| match self.node(key) {
                Node::Constant(number) => Some(number),
                Node::Lookup(inner, by) => Some(inner.at([value_of(by[0])?])),
                _ => value_of(key),
            };
            Some(table.at(keys.iter().map(key_value).collect::<Option<smallvec::SmallVec<[_; 2]>>>()?).clone())
        })?;
        self.note_table(&cut);
        Some(cut)
    }

    /// The plain decomposition.
    fn lookup_by_cases(&mut self, table: &Table, keys: &[Term]) -> Term {
        let mut matches = |(&key, axis): (&Term, &Vec<Number>)| -> Vec<Term> {
            axis.iter().map(|value| self.compare(key, Relation::Equal, value)).collect()
        };
        let matches: Vec<Vec<Term>> = keys.iter().zip(&table.axes).map(&mut matches).collect();
        let (mut positions, mut cases) = (vec![0; keys.len()], Vec::new());
        for value in &table.values {
            let condition = self.and(matches.iter().zip(&positions).map(|(axis, &position)| axis[position]));
            if condition != Term::FALSE {
                cases.push((condition, self.constant(value.clone())));
            }
            advance(&mut positions, &table.axes);
        }
        self.select(cases)
    }

    /// The cases of a choice among plain numbers, or of a look-up.
    pub fn cases(&mut self, term: Term) -> Option<Vec<(Term, Number)>> {
        let Node::Lookup(table, keys) = self.node(term).clone() else { return self.constant_cases(term) };
        let plain = self.lookup_by_cases(&table, &keys);
        match self.as_constant(plain) {
            Some(only) => Some(vec![(Term::TRUE, only.clone())]),
            None if self.is_truth(plain) => Some(vec![(self.not(plain), Number::ZERO), (plain, Number::ONE)]),
            None => self.constant_cases(plain),
        }
    }

    /// As `cases`, short of taking a look-up by several keys apart.
    pub(super) fn few_cases(&mut self, term: Term) -> Option<Vec<(Term, Number)>> {
        let has_many = matches!(self.node(term), Node::Lookup(_, keys) if keys.len() > 1);
        if has_many { None } else { self.cases(term) }
    }
}
