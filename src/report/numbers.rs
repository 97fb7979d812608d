//! Numbers as reports show them.

use num_bigint::BigInt;
use num_rational::BigRational;

use crate::network::Ratio;

/// At most `digits` significant digits, but all those before the decimal point.
pub(super) fn significant(value: f64, digits: i32) -> String {
    if value == 0.0 || !value.is_finite() {
        return value.abs().to_string();
    }
    let places = (digits - 1 - value.abs().log10().floor() as i32).max(0) as usize;
    let text = format!("{value:.places$}");
    match places {
        0 => text,
        _ => text.trim_end_matches('0').trim_end_matches('.').into(),
    }
}

pub(super) fn percent(share: f64) -> String {
    format!("{}%", significant(100.0 * share, 4))
}

/// `6.87097 (213/31)`, or the decimal alone where it is exact.
pub(super) fn exact(ratio: Ratio) -> String {
    let decimal = significant(ratio.to_f64(), 6);
    match decimal.parse() == Ok(ratio) {
        true => decimal,
        false => format!("{decimal} ({ratio})"),
    }
}

/// Like [`exact`], for a headline: a fraction that is too long to take in at a glance is left out.
pub(super) fn brief(ratio: Ratio) -> String {
    match ratio.numerator().max(ratio.denominator()) < 1000 {
        true => exact(ratio),
        false => significant(ratio.to_f64(), 6),
    }
}

/// `1 link`, `2 links`.
pub(super) fn count(number: usize, noun: &str) -> String {
    format!("{number} {noun}{}", if number == 1 { "" } else { "s" })
}

/// A float next to `bound` that is not above it, whether read as binary or as the decimal it prints as.
pub(super) fn rounded_down(bound: Ratio) -> f64 {
    let bound_exactly = BigRational::new(bound.numerator().into(), bound.denominator().into());
    let is_above = |value: f64| {
        let text = value.to_string();
        let (whole, fraction) = text.split_once('.').unwrap_or((&text, ""));
        let scale = BigInt::from(10).pow(fraction.len() as u32);
        let digits = format!("{whole}{fraction}").parse().ok();
        let printed = digits.map(|digits| BigRational::new(digits, scale));
        let mut readings = printed.into_iter().chain(BigRational::from_float(value));
        readings.any(|reading| reading > bound_exactly)
    };
    let mut value = bound.to_f64();
    while is_above(value) {
        value = value.next_down();
    }
    value
}

#[cfg(test)]
mod tests {
    use super::*;

    fn ratio(text: &str) -> Ratio {
        text.parse().unwrap()
    }

    #[test]
    fn a_bound_is_never_rounded_up() {
        assert_eq!(rounded_down(ratio("213/31")), 6.870967741935483);
        assert_eq!(rounded_down(ratio("64/5")), 12.799999999999999);
        assert_eq!(rounded_down(ratio("5/2")), 2.5);
        assert_eq!(rounded_down(Ratio::ZERO), 0.0);
        assert!((rounded_down(Ratio::new(u64::MAX, 1).unwrap()) as u128) < u64::MAX.into());
    }

    #[test]
    fn a_rounded_decimal_comes_with_its_fraction() {
        assert_eq!(exact(ratio("213/31")), "6.87097 (213/31)");
        assert_eq!(exact(ratio("64/5")), "12.8");
        assert_eq!(exact(ratio("12000000")), "12000000");
        assert_eq!(brief(ratio("213/31")), "6.87097 (213/31)");
        assert_eq!(brief(ratio("2261893/2500000")), "0.904757");
        assert_eq!(percent(0.000_012_345_6), "0.001235%");
        assert_eq!(percent(1.0), "100%");
    }
}
