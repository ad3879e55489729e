//! Works a term out from known values.

use super::{Datum, Form, Loop, Moment, Shape, Term};
use crate::values::calendar::Today;
use crate::values::{Comparison, Number, Operator, Rounding, Temporal};

/// Steps, and the size of what they make.
const MOST_WORK: usize = 5_000_000;

/// Names what FEEL gives a meaning, but we can't work out. A mistake in FEEL's own terms gives null.
#[derive(Clone, Debug, PartialEq)]
pub struct Refusal(pub String);

pub(super) type Outcome<T = Datum> = Result<T, Refusal>;

pub(super) struct Runner<'a> {
    pub today: &'a Today,
    /// The innermost last. With no name, it is a filter's item, whose parts go by their own names.
    scope: Vec<(Option<&'a str>, Datum)>,
    work: usize,
}

impl Term {
    /// `None` if it depends on anything.
    pub fn constant(&self) -> Option<Result<Datum, Refusal>> {
        self.is_constant().then(|| Runner::new(&Today::default(), Vec::new()).value(self))
    }
}

/// FEEL's `or` if `decisive` is true, and else its `and`.
pub(super) fn any_is(decisive: bool, truths: impl IntoIterator<Item = Option<bool>>) -> Option<bool> {
    let mut is_certain = true;
    for truth in truths {
        if truth == Some(decisive) {
            return truth;
        }
        is_certain &= truth.is_some();
    }
    is_certain.then_some(!decisive)
}

fn compare(comparison: Comparison, left: &Datum, right: &Datum) -> Option<bool> {
    match comparison {
        Comparison::Equal => left.equals(right),
        Comparison::NotEqual => left.equals(right).map(|is_equal| !is_equal),
        _ => left.order(right).map(|order| comparison.holds_for(order)),
    }
}

pub(super) fn calculate(operator: Operator, left: &Datum, right: &Datum) -> Outcome {
    let too_large = || Refusal("very large number".to_owned());
    let (left, right) = match (left, right) {
        (Datum::Number(left), Datum::Number(right)) => (left, right),
        (Datum::Text(left), Datum::Text(right)) if operator == Operator::Add => {
            return Ok(Datum::text(&format!("{left}{right}")));
        }
        _ => return Ok(Moment::reckon(operator, left, right).into()),
    };
    let result = match operator {
        _ if left.is_huge() || right.is_huge() => return Err(too_large()),
        Operator::Add => Some(left + right),
        Operator::Subtract => Some(left - right),
        Operator::Multiply => Some(left * right),
        Operator::Power => left.power(right).map_err(|_| too_large())?,
        _ => left.divide(right),
    };
    Ok(result.map(shortened).map(Datum::Number).into())
}

/// FEEL has 34 digits. A fraction that needs far more would make each further step slower.
fn shortened(number: Number) -> Number {
    let size = (number.to_ratio().denom().bits() > 256).then(|| number.to_f64().abs().log10());
    let digits = size.filter(|it| it.abs() < 50.0).map(|it| Number::from(40 - it as i64));
    digits.and_then(|digits| Rounding::HalfToEven.apply(&number, &digits)).unwrap_or(number)
}

/// Where the item at a position is. Positions count from 1, or back from -1.
pub(super) fn index_of(position: &Number, length: usize) -> Option<usize> {
    let whole = if position.is_negative() { position.ceil() } else { position.floor() }.to_i64()?;
    usize::try_from(if whole < 0 { whole + length as i64 } else { whole - 1 }).ok().filter(|&index| index < length)
}

impl<'a> Runner<'a> {
    pub fn new(today: &'a Today, values: Vec<(Option<&'a str>, Datum)>) -> Self {
        Self { today, scope: values, work: 0 }
    }

    fn spend(&mut self, work: usize) -> Outcome<()> {
        self.work = self.work.saturating_add(work);
        if self.work > MOST_WORK { Err(Refusal("very long calculation".to_owned())) } else { Ok(()) }
    }

    pub fn value(&mut self, term: &'a Term) -> Outcome {
        let known = self.scope.len();
        let value = self.work_out(term);
        self.scope.truncate(known);
        let is_made = matches!(term.form, Form::List | Form::Context(_) | Form::Arithmetic(_) | Form::Loop(..));
        self.spend(value.as_ref().ok().filter(|_| is_made).map_or(1, Datum::weight))?;
        value
    }

    fn values(&mut self, terms: &'a [Term]) -> Outcome<Vec<Datum>> {
        terms.iter().map(|term| self.value(term)).collect()
    }

    fn work_out(&mut self, term: &'a Term) -> Outcome {
        let parts = &term.parts;
        Ok(match &term.form {
            Form::Literal(datum) => datum.clone(),
            Form::Name(name) => self.look_up(name).into(),
            Form::Path(key) => self.value(&parts[0])?.part(key),
            Form::Filter => self.filtered(&parts[0], &parts[1])?,
            Form::Negate => calculate(Operator::Multiply, &Datum::Number((-1).into()), &self.value(&parts[0])?)?,
            Form::Arithmetic(operator) => calculate(*operator, &self.value(&parts[0])?, &self.value(&parts[1])?)?,
            Form::Compare(comparison) => compare(*comparison, &self.value(&parts[0])?, &self.value(&parts[1])?).into(),
            Form::And | Form::Or => any_is(term.form == Form::Or, self.values(parts)?.iter().map(Datum::truth)).into(),
            Form::If => {
                let holds = self.value(&parts[0])?.truth() == Some(true);
                self.value(&parts[if holds { 1 } else { 2 }])?
            }
            Form::In => {
                let subject = self.value(&parts[0])?;
                let results: Outcome<Vec<_>> = parts[1..].iter().map(|test| self.meets(&subject, test)).collect();
                any_is(true, results?).into()
            }
            Form::Between => {
                let values = self.values(parts)?;
                let ends = [(Comparison::AtLeast, 1), (Comparison::AtMost, 2)];
                any_is(false, ends.map(|(comparison, end)| compare(comparison, &values[0], &values[end]))).into()
            }
            Form::InstanceOf(name) => {
                let wanted = Shape::named(name).ok_or_else(|| Refusal(format!("instance of {name}")))?;
                let value = self.value(&parts[0])?;
                Datum::Bool(!value.is_null() && wanted.holds(&value))
            }
            Form::List => Datum::list(self.values(parts)?),
            Form::Context(keys) => self.record(keys, parts)?,
            Form::Loop(kind, names) => self.looped(*kind, names, parts)?,
            Form::Library(function) if let [list, Term { form: Form::Function(names, _), parts, .. }] = &parts[..] => {
                let list = self.value(list)?;
                if list.is_null() || function.name != "sort" {
                    Datum::Null
                } else {
                    self.sorted(list.items(), names, &parts[0])?
                }
            }
            Form::Library(function) => {
                let arguments = self.values(parts)?;
                let weight = arguments.iter().map(Datum::weight).sum::<usize>();
                self.spend(if function.compares_pairs() { weight.saturating_mul(weight) / 100 } else { weight })?;
                function.apply(&arguments, self.today)?
            }
            _ => return Err(Refusal(term.unsupported().unwrap_or_else(|| term.to_string()))),
        })
    }

    fn look_up(&self, name: &str) -> Option<Datum> {
        let of_item = |item: &Datum| {
            let mut keys = name.split('.');
            let first = item.entry(keys.next()?)?.clone();
            Some(keys.fold(first, |whole, key| whole.part(key)))
        };
        self.scope.iter().rev().find_map(|(own, value)| match own {
            Some(own) => (*own == name).then(|| value.clone()),
            None => of_item(value),
        })
    }

    fn meets(&mut self, subject: &Datum, test: &'a Term) -> Outcome<Option<bool>> {
        Ok(match test.form {
            Form::Limit(comparison) => compare(comparison, subject, &self.value(&test.parts[0])?),
            Form::Range([has_low, has_high]) => {
                let low = if has_low { Comparison::AtLeast } else { Comparison::Greater };
                let high = if has_high { Comparison::AtMost } else { Comparison::Less };
                let ends = self.values(&test.parts)?;
                let (above, below) = (compare(low, subject, &ends[0]), compare(high, subject, &ends[1]));
                any_is(false, [above, below])
            }
            Form::List if test.unsupported().is_some() => {
                let results: Outcome<Vec<_>> = test.parts.iter().map(|it| self.meets(subject, it)).collect();
                Some(results?.contains(&Some(true)))
            }
            _ => match self.value(test)? {
                list @ Datum::List(_) => {
                    Some(list.items().iter().chain([&list]).any(|it| subject.equals(it) == Some(true)))
                }
                value => subject.equals(&value),
            },
        })
    }

    fn filtered(&mut self, list: &'a Term, condition: &'a Term) -> Outcome {
        let list = self.value(list)?;
        if list.is_null() {
            return Ok(list);
        }
        let (items, mut kept) = (list.items(), Vec::new());
        if let Datum::Number(position) = self.value(condition)?
            && !condition.reads(&|name| name == "item" || items.iter().any(|it| it.entry(name).is_some()))
        {
            return Ok(index_of(&position, items.len()).map(|index| items[index].clone()).into());
        }
        for item in items {
            self.scope.extend([(Some("item"), item.clone()), (None, item.clone())]);
            kept.extend((self.value(condition)?.truth() == Some(true)).then(|| item.clone()));
            self.scope.truncate(self.scope.len() - 2);
        }
        Ok(Datum::list(kept))
    }

    fn record(&mut self, keys: &'a [String], parts: &'a [Term]) -> Outcome {
        let mut entries = Vec::<(String, Datum)>::new();
        for (key, part) in keys.iter().zip(parts) {
            if entries.iter().any(|it| it.0 == *key) {
                return Ok(Datum::Null);
            }
            let value = self.value(part)?;
            self.scope.push((Some(key), value.clone()));
            entries.push((key.clone(), value));
        }
        Ok(Datum::Record(entries.into()))
    }

    fn looped(&mut self, kind: Loop, names: &'a [String], parts: &'a [Term]) -> Outcome {
        let mut results = Vec::new();
        Ok(match (self.gather(names, parts, &mut results)?, kind) {
            (false, _) => Datum::Null,
            (_, Loop::For) => Datum::list(results),
            (_, Loop::Some) => Datum::Bool(results.contains(&Datum::Bool(true))),
            (_, Loop::Every) => Datum::Bool(results.iter().all(|it| it.truth() == Some(true))),
        })
    }

    /// False if a variable has nothing that it could go through.
    fn gather(&mut self, names: &'a [String], parts: &'a [Term], results: &mut Vec<Datum>) -> Outcome<bool> {
        let Some((name, later)) = names.split_first() else {
            results.push(self.value(&parts[0])?);
            return Ok(true);
        };
        let values = if parts[0].form == Form::Span { self.span(&parts[0].parts)? } else { self.value(&parts[0])? };
        for value in values.items().iter().filter(|_| !values.is_null()) {
            self.scope.push((Some(name), value.clone()));
            let is_sound = self.gather(later, &parts[1..], results)?;
            self.scope.pop();
            if !is_sound {
                return Ok(false);
            }
        }
        Ok(!values.is_null())
    }

    fn span(&mut self, ends: &'a [Term]) -> Outcome {
        let ends = self.values(ends)?;
        let are_dates = ends.iter().all(|it| it.moment().is_some_and(|it| it.kind == Temporal::Date));
        let count = |it: &Datum| if are_dates { it.moment()?.count.to_i64() } else { it.number()?.to_i64() };
        let Some((first, last)) = count(&ends[0]).zip(count(&ends[1])) else { return Ok(Datum::Null) };
        self.spend(first.abs_diff(last) as usize)?;
        let value = |step: i64| match Number::from(first + step * (last - first).signum()) {
            count if are_dates => Datum::Moment(Moment::local(Temporal::Date, count)),
            count => Datum::Number(count),
        };
        Ok(Datum::list((0..=(last - first).abs()).map(value)))
    }

    /// A merge sort, which keeps equal items in order and copes with an order that contradicts itself.
    fn sorted(&mut self, items: &[Datum], names: &'a [String], precedes: &'a Term) -> Outcome {
        if items.len() < 2 {
            return Ok(Datum::list(items.iter().cloned()));
        }
        let (first, second) = items.split_at(items.len() / 2);
        let (first, second) = (self.sorted(first, names, precedes)?, self.sorted(second, names, precedes)?);
        let (mut first, mut second, mut merged) = (first.items(), second.items(), Vec::new());
        while let ([earlier, ..], [later, ..]) = (first, second) {
            let known = self.scope.len();
            self.scope.extend(names.iter().map(|it| Some(it.as_str())).zip([later.clone(), earlier.clone()]));
            let from = if self.value(precedes)?.truth() == Some(true) { &mut second } else { &mut first };
            merged.extend(from.split_off_first().cloned());
            self.scope.truncate(known);
        }
        Ok(Datum::list(merged.into_iter().chain(first.iter().chain(second).cloned())))
    }
}
