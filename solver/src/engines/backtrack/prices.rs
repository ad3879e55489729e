//! Prices the rows into the objective. The priced sum limits the objective far more tightly than its own terms do.
//!
//! Any prices give a true limit, so finding them in floating point risks nothing.

/// Prices are whole multiples of one in this many.
pub const SCALE: i64 = 1024;
/// How many entries of the rows may be read in all.
const EFFORT: usize = 600_000;
const MOST_ROUNDS: usize = 300;
const ROUNDS_PER_STRIDE: usize = 4;

pub type Parts = Vec<(usize, i64)>;

/// A sum that is at most its limit, or equal to it.
pub struct WholeRow {
    pub parts: Parts,
    pub limit: i64,
    pub is_equation: bool,
}

/// The factor of each column, and a number that their sum exceeds `SCALE` times the objective by at most.
pub fn priced(costs: &Parts, rows: &[WholeRow], bounds: &[[i64; 2]]) -> Option<(Vec<i64>, i64)> {
    let (mut factors, mut allowance) = (vec![0i64; bounds.len()], 0i64);
    for &(column, cost) in costs {
        factors[column] = cost.checked_mul(SCALE)?;
    }
    for (row, price) in rows.iter().zip(best_prices(costs, rows, bounds)) {
        let price = (price * SCALE as f64).round() as i64;
        allowance = allowance.checked_add(price.checked_mul(row.limit)?)?;
        for &(column, factor) in &row.parts {
            factors[column] = factors[column].checked_add(price.checked_mul(factor)?)?;
        }
    }
    (allowance.unsigned_abs() < 1 << 60).then_some((factors, allowance))
}

/// Raises the price of each row that the cheapest values break, and lowers the others, in ever shorter strides.
fn best_prices(costs: &Parts, rows: &[WholeRow], bounds: &[[i64; 2]]) -> Vec<f64> {
    let entries = bounds.len() + rows.iter().map(|row| 2 * row.parts.len()).sum::<usize>();
    let span = |&(column, cost): &(usize, i64)| cost.abs() as f64 * (bounds[column][1] - bounds[column][0]) as f64;
    let mut stride = costs.iter().map(span).sum::<f64>() / (costs.len() as f64).sqrt().max(1.0);
    let mut prices = vec![0.0; rows.len()];
    let (mut best, mut best_bound, mut stale) = (prices.clone(), f64::NEG_INFINITY, 0);
    for _ in 0..MOST_ROUNDS.min(EFFORT / entries.max(1)) {
        let (bound, excesses) = cheapest(costs, rows, bounds, &prices);
        stale += 1;
        if bound > best_bound {
            (best, best_bound, stale) = (prices.clone(), bound, 0);
        } else if stale % ROUNDS_PER_STRIDE == 0 {
            stride /= 2.0;
        }
        let steepness: f64 = excesses.iter().map(|excess| excess * excess).sum();
        if steepness == 0.0 {
            break;
        }
        let step = (best_bound + stride - bound) / steepness;
        for ((price, excess), row) in prices.iter_mut().zip(excesses).zip(rows) {
            let moved = *price + step * excess;
            *price = if row.is_equation { moved } else { moved.max(0.0) };
        }
    }
    best
}

/// The least priced sum, and by how much its values pass each row's limit. Room in a row that is free counts as 0.
fn cheapest(costs: &Parts, rows: &[WholeRow], bounds: &[[i64; 2]], prices: &[f64]) -> (f64, Vec<f64>) {
    let mut factors = vec![0.0; bounds.len()];
    costs.iter().for_each(|&(column, cost)| factors[column] = cost as f64);
    for (row, price) in rows.iter().zip(prices) {
        row.parts.iter().for_each(|&(column, factor)| factors[column] += price * factor as f64);
    }
    let values: Vec<f64> = factors.iter().zip(bounds).map(|(&it, ends)| ends[usize::from(it < 0.0)] as f64).collect();
    let sum = |parts: &Parts| parts.iter().map(|&(column, factor)| factor as f64 * values[column]).sum::<f64>();
    let excess = |(row, &price): (&WholeRow, &f64)| {
        let excess = sum(&row.parts) - row.limit as f64;
        if row.is_equation || price > 0.0 { excess } else { excess.max(0.0) }
    };
    let excesses: Vec<f64> = rows.iter().zip(prices).map(excess).collect();
    (sum(costs) + excesses.iter().zip(prices).map(|(excess, price)| excess * price).sum::<f64>(), excesses)
}
