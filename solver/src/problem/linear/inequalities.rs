//! Rows without conditions, for the engines that know none.

use cdmn_model::Number;

use super::{Form, LinearProblem, Row};

impl LinearProblem {
    /// `None` when there are extras, or when a row with conditions is about a number that has no bounds.
    pub fn without_conditions(mut self) -> Option<Self> {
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
