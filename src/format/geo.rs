//! Delays from distances on the globe.

use crate::Decimal;

const EARTH_RADIUS_KM: f64 = 6371.0;
/// Light in fibre covers 200 km in a ms.
const MICROSECONDS_PER_KM: f64 = 5.0;

/// The great circle between two points of longitude and latitude, by the haversine formula.
///
/// `libm` computes alike on every platform, which the standard library does not promise.
pub(crate) fn distance_km(from: (f64, f64), to: (f64, f64)) -> f64 {
    let haversine = |degrees: f64| {
        let sine = libm::sin(degrees.to_radians() / 2.0);
        sine * sine
    };
    let cosines = libm::cos(from.1.to_radians()) * libm::cos(to.1.to_radians());
    let angle = haversine(to.1 - from.1) + cosines * haversine(to.0 - from.0);
    2.0 * EARTH_RADIUS_KM * libm::asin(libm::sqrt(angle.clamp(0.0, 1.0)))
}

/// The delay in ms, rounded to the µs.
pub(crate) fn delay(from: (f64, f64), to: (f64, f64)) -> Decimal {
    let microseconds = libm::round(distance_km(from, to) * MICROSECONDS_PER_KM);
    Decimal::new(microseconds as u128, -3)
}
