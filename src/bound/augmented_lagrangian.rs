//! Proposes the prices of the Lagrangian bound. Nothing here decides a verdict.
//!
//! It minimises the highest utilisation of a splittable flow by the augmented Lagrangian method
//! (Hestenes 1969, "Multiplier and gradient methods"), with column generation: each commodity
//! splits over a few stored paths or trees, and the caller adds cheaper ones. The multipliers
//! converge to the dual prices of the flow LP, and are 0 on arcs that are no bottleneck.

use crate::network::RowId;

/// Leaves room in 64 bits for a volume factor, a path's length and a tie-breaker.
const MAX_PRICE: u64 = 1 << 24;
/// With this many columns, a commodity drops those without a share.
const MAX_COLUMNS: usize = 6;

/// One way to route a commodity.
#[derive(Default)]
pub(crate) struct Column {
    /// The load that the whole commodity would put on each row.
    pub loads: Vec<(RowId, f64)>,
    pub share: f64,
    /// The commodity that it was copied from, if it is a copy.
    pub origin: usize,
}

pub(crate) struct AugmentedLagrangian {
    pub columns: Vec<Vec<Column>>,
    /// 1 / limit of each row.
    scales: Vec<f64>,
    utilisations: Vec<f64>,
    /// They sum to 1.
    multipliers: Vec<f64>,
    /// The derivative of the augmented Lagrangian by each utilisation; where it is negative, the row costs nothing.
    gradients: Vec<f64>,
    /// The penalty parameter: how fast a multiplier follows its row's utilisation.
    penalty: f64,
    difference: Vec<(RowId, f64)>,
    scratch: Vec<f64>,
    spare: Vec<Column>,
    pub work: u64,
}

impl AugmentedLagrangian {
    pub fn new(commodities: usize, limits: &[f64], penalty: f64) -> Self {
        let zeros = vec![0.0; limits.len()];
        let mut flow = Self {
            columns: (0..commodities).map(|_| Vec::new()).collect(),
            scales: Vec::new(),
            utilisations: zeros.clone(),
            multipliers: zeros.clone(),
            gradients: zeros.clone(),
            penalty,
            difference: Vec::new(),
            scratch: zeros,
            spare: Vec::new(),
            work: 0,
        };
        flow.set_limits(limits);
        flow
    }

    /// Limits are positive.
    pub fn set_limits(&mut self, limits: &[f64]) {
        self.scales = limits.iter().map(|&limit| 1.0 / limit).collect();
        self.utilisations.fill(0.0);
        for column in self.columns.iter().flatten() {
            for &(row, load) in &column.loads {
                self.utilisations[row.index()] += column.share * load * self.scales[row.index()];
            }
        }
    }

    pub fn utilisation(&self, row: RowId) -> f64 {
        self.utilisations[row.index()]
    }

    pub fn peak(&self) -> f64 {
        self.utilisations.iter().copied().fold(0.0, f64::max)
    }

    /// An empty column, recycled if possible.
    pub fn blank(&mut self) -> Column {
        let mut column = self.spare.pop().unwrap_or_default();
        column.loads.clear();
        column.share = 0.0;
        column
    }

    fn place(&mut self, loads: &[(RowId, f64)], share: f64) {
        for &(row, load) in loads {
            let change = share * load * self.scales[row.index()];
            self.utilisations[row.index()] += change;
            self.gradients[row.index()] += self.penalty * change;
        }
    }

    /// Adds a column. It takes whatever share the commodity's other columns leave.
    pub fn add(&mut self, commodity: usize, mut column: Column) {
        if self.columns[commodity].len() >= MAX_COLUMNS {
            self.retain(commodity, |column| column.share > 0.0);
        }
        let placed: f64 = self.columns[commodity]
            .iter()
            .map(|column| column.share)
            .sum();
        if placed < 1.0 - 1e-9 {
            column.share = 1.0 - placed;
            self.place(&column.loads, column.share);
        }
        self.columns[commodity].push(column);
    }

    /// Removes the columns that fail `keep`, and returns whether any had a share.
    pub fn retain(&mut self, commodity: usize, mut keep: impl FnMut(&Column) -> bool) -> bool {
        let mut lost = false;
        for index in (0..self.columns[commodity].len()).rev() {
            if !keep(&self.columns[commodity][index]) {
                let column = self.columns[commodity].swap_remove(index);
                self.place(&column.loads, -column.share);
                lost |= column.share > 0.0;
                self.spare.push(column);
            }
        }
        lost
    }

    /// What a unit of load costs on the row, at the current flow.
    fn marginal_price(&self, row: usize) -> f64 {
        self.gradients[row].max(0.0) * self.scales[row]
    }

    /// Moves each commodity toward its cheapest column.
    pub fn sweep(&mut self) {
        for commodity in 0..self.columns.len() {
            if self.columns[commodity].len() > 1 {
                let mut columns = std::mem::take(&mut self.columns[commodity]);
                self.balance(&mut columns);
                self.columns[commodity] = columns;
            }
        }
        self.update_gradients();
    }

    fn cost(&self, column: &Column) -> f64 {
        column
            .loads
            .iter()
            .map(|&(row, load)| load * self.marginal_price(row.index()))
            .sum()
    }

    fn balance(&mut self, columns: &mut [Column]) {
        let (mut cheapest, mut dearest) = ((f64::INFINITY, 0), (0.0, 0));
        for (index, column) in columns.iter().enumerate() {
            let cost = self.cost(column);
            self.work += 5 + 2 * column.loads.len() as u64;
            if cost < cheapest.0 {
                cheapest = (cost, index);
            }
            if cost > dearest.0 && column.share > 0.0 {
                dearest = (cost, index);
            }
        }
        if dearest.0 > cheapest.0 * (1.0 + 1e-9)
            && let Ok([from, to]) = columns.get_disjoint_mut([dearest.1, cheapest.1])
        {
            self.shift(from, to);
        }
    }

    /// Moves the share that minimises the augmented Lagrangian, whose slope is piecewise linear in the share.
    fn shift(&mut self, from: &mut Column, to: &mut Column) {
        self.work += 30 + 12 * (from.loads.len() + to.loads.len()) as u64;
        from.loads
            .iter()
            .for_each(|&(row, load)| self.scratch[row.index()] -= load);
        to.loads
            .iter()
            .for_each(|&(row, load)| self.scratch[row.index()] += load);
        let mut difference = std::mem::take(&mut self.difference);
        difference.clear();
        for &(row, _) in from.loads.iter().chain(&to.loads) {
            let load = std::mem::take(&mut self.scratch[row.index()]);
            if load != 0.0 {
                difference.push((row, load));
            }
        }
        let (mut low, mut high, mut step) = (0.0, from.share, from.share);
        for _ in 0..8 {
            let (mut slope, mut curvature) = (0.0, 0.0);
            for &(row, load) in &difference {
                let change = load * self.scales[row.index()];
                let gradient = self.gradients[row.index()] + self.penalty * change * step;
                if gradient > 0.0 {
                    slope += change * gradient;
                    curvature += self.penalty * change * change;
                }
            }
            if slope <= 0.0 && step == high || slope.abs() <= 1e-9 * curvature {
                break;
            }
            *(if slope > 0.0 { &mut high } else { &mut low }) = step;
            let newton = step - slope / curvature;
            step = if newton > low && newton < high {
                newton
            } else {
                low.midpoint(high)
            };
        }
        from.share -= step;
        to.share += step;
        self.place(&difference, step);
        self.difference = difference;
    }

    /// Takes the gradients as the new multipliers.
    pub fn update_multipliers(&mut self) {
        for (multiplier, gradient) in self.multipliers.iter_mut().zip(&self.gradients) {
            *multiplier = gradient.max(0.0);
        }
        self.update_gradients();
    }

    /// Multiplier + penalty × utilisation, less the level at which the positive ones sum to 1.
    pub fn update_gradients(&mut self) {
        let mut level = 0.0;
        for ((gradient, multiplier), utilisation) in self
            .gradients
            .iter_mut()
            .zip(&self.multipliers)
            .zip(&self.utilisations)
        {
            *gradient = multiplier + self.penalty * utilisation;
            level = gradient.max(level);
        }
        level -= 1.0;
        loop {
            let above = self.gradients.iter().filter(|&&value| value > level);
            let (count, sum) =
                above.fold((0.0, 0.0), |(count, sum), value| (count + 1.0, sum + value));
            self.work += self.gradients.len() as u64;
            let next = (sum - 1.0) / count;
            if next > level { level = next } else { break }
        }
        self.gradients
            .iter_mut()
            .for_each(|gradient| *gradient -= level);
    }

    /// The gradients as whole prices per unit of load; the row with the largest gets `resolution`.
    pub fn prices(&self, resolution: f64, prices: &mut Vec<u64>) {
        let rows = self.gradients.iter().zip(&self.scales);
        let main = rows.clone().max_by(|a, b| a.0.total_cmp(b.0));
        let factor = main.map_or(0.0, |(gradient, scale)| resolution / (gradient * scale));
        prices.clear();
        prices.extend(
            rows.map(|(gradient, scale)| ((gradient * scale * factor + 0.5) as u64).min(MAX_PRICE)),
        );
    }
}
