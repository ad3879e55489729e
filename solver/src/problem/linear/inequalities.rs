//! Rows without conditions, for the engines that know none.

use cdmn_model::Number;

use super::{Column, Form, LinearProblem, Row};

impl LinearProblem {
    /// `None` when there are extras, or when a row with conditions is about a number that has no bounds.
    pub fn without_conditions(mut self) -> Option<Self> {
        self.fill_missing_ends();
        let mut rows = Vec::with_capacity(self.rows.len());
        let plain = |form: Form, is_equation| Row { form, is_equation, conditions: Vec::new(), reach: [None, None] };
        for Row { form, is_equation, conditions, reach: [least, most] } in std::mem::take(&mut self.rows) {
            if conditions.is_empty() {
                rows.push(plain(form, is_equation));
                continue;
            }
            let other_side = is_equation.then(|| (form.negated(), least.map(|least| -&least)));
            for (form, most) in std::iter::once((form, most)).chain(other_side) {
                let by_columns = self.most(&form);
                let most = most.into_iter().chain(by_columns.clone()).min()?;
                if by_columns.is_none_or(|it| it > Number::ZERO) {
                    let slack = -&most.max(Number::ZERO);
                    let eased = conditions.iter().fold(form, |form, it| form.plus(&slack, &it.opposite().into()));
                    rows.push(plain(eased.tidied(), false));
                }
            }
        }
        self.rows = rows;
        self.tie_capacities_to_switches();
        self.extras.is_empty().then_some(self)
    }

    /// Gives columns that lack an end the one that the rows imply.
    pub fn fill_missing_ends(&mut self) {
        const MOST_PASSES: usize = 8;
        let is_open =
            |columns: &[Column], column: usize| columns[column].low.is_none() || columns[column].high.is_none();
        let is_telling =
            |row: &&Row| row.conditions.is_empty() && row.form.parts.iter().any(|it| is_open(&self.columns, it.0));
        let sides = |row: &Row| std::iter::once(row.form.clone()).chain(row.is_equation.then(|| row.form.negated()));
        let forms: Vec<Form> = self.rows.iter().filter(is_telling).flat_map(sides).collect();
        forms.iter().cycle().take(MOST_PASSES * forms.len()).for_each(|form| self.fill_ends_by(form));
    }

    /// For a form that is at most 0. Each part has the room that the others leave at their least.
    fn fill_ends_by(&mut self, form: &Form) {
        let least = |(column, factor): &(usize, Number)| {
            let Column { low, high, .. } = &self.columns[*column];
            Some(if factor.is_negative() { high } else { low }.as_ref()? * factor)
        };
        let leasts: Vec<Option<Number>> = form.parts.iter().map(least).collect();
        let total = leasts.iter().flatten().fold(form.constant.clone(), |total, least| &total + least);
        let bottomless = leasts.iter().filter(|least| least.is_none()).count();
        for ((column, factor), own) in form.parts.iter().zip(leasts) {
            let others_have_least = bottomless == usize::from(own.is_none());
            let room = &own.unwrap_or(Number::ZERO) - &total;
            let Some(end) = room.divide(factor).filter(|_| others_have_least) else { continue };
            let Column { low, high, is_whole, .. } = &mut self.columns[*column];
            // Ends that would cross are left to the row.
            if factor.is_negative() && low.is_none() {
                *low = high.iter().cloned().chain([if *is_whole { end.ceil() } else { end }]).min();
            } else if !factor.is_negative() && high.is_none() {
                *high = low.clone().max(Some(if *is_whole { end.floor() } else { end }));
            }
        }
    }

    fn most(&self, form: &Form) -> Option<Number> {
        form.parts.iter().try_fold(form.constant.clone(), |most, (column, factor)| {
            let column = &self.columns[*column];
            Some(&most + &(if factor.is_negative() { &column.low } else { &column.high }.as_ref()? * factor))
        })
    }

    /// What is closed has no capacity. Saying so tightens the bound on how many must be open, by far.
    pub fn tie_capacities_to_switches(&mut self) {
        let columns = &self.columns;
        let is_amount =
            |(column, factor): &(usize, Number)| columns[*column].low == Some(Number::ZERO) && !factor.is_negative();
        let mut switches = vec![Vec::new(); columns.len()];
        let inequalities = |row: &Row| !row.is_equation && row.conditions.is_empty();
        for row in self.rows.iter().filter(|row| inequalities(row) && row.form.constant.is_zero()) {
            let [one, other] = &row.form.parts[..] else { continue };
            for (amount, (switch, factor)) in [(one, other), (other, one)] {
                if is_amount(amount) && factor.is_negative() && columns[*switch].is_binary() {
                    switches[amount.0].push(*switch);
                }
            }
        }
        for Row { form, .. } in self.rows.iter_mut().filter(|row| inequalities(row) && row.form.parts.len() > 2) {
            let rules_all =
                |switch: &&usize| form.parts.iter().all(|it| is_amount(it) && switches[it.0].contains(switch));
            if let Some(&switch) =
                switches[form.parts[0].0].iter().take(4).find(rules_all).filter(|_| form.constant.is_negative())
            {
                let capacity = std::mem::replace(&mut form.constant, Number::ZERO);
                *form = form.clone().plus(&capacity, &Form::column(switch)).tidied();
            }
        }
    }
}
