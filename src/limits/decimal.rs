//! Big integers to and from decimal digits, in halves, so that the limits are looked at between.

use num_bigint::{BigInt, BigUint, Sign};

use super::{Budget, Limit, Limited, Stop};

/// One operation cannot be interrupted, so operands stay small enough for it to take a moment.
const MAX_BITS: u64 = 1 << 23;
/// This many digits are converted in one go.
const SHORT: usize = 2000;

pub fn checked_size(integer: BigInt) -> Limited<BigInt> {
    if integer.bits() <= MAX_BITS { Ok(integer) } else { Err(too_large()) }
}

fn too_large() -> Stop {
    let message = format!("an integer passed the integer size limit of {MAX_BITS} bits");
    Stop::limit(Limit::IntegerSize, message)
}

/// Ten to the power of `SHORT`, twice that, four times that, and so on below `digits`.
fn powers(digits: usize, budget: &Budget) -> Limited<Vec<BigUint>> {
    let mut powers: Vec<BigUint> = Vec::new();
    while SHORT << powers.len() < digits {
        budget.poll()?;
        let first = || BigUint::from(10_u8).pow(SHORT as u32);
        powers.push(powers.last().map_or_else(first, |last| last * last));
    }
    Ok(powers)
}

/// Reads ASCII digits.
pub fn parse(digits: &str, budget: &Budget) -> Limited<BigInt> {
    fn join(digits: &[u8], powers: &[BigUint], budget: &Budget) -> Limited<BigUint> {
        let Some((power, smaller)) = powers.split_last().filter(|_| !digits.is_empty()) else {
            return Ok(BigUint::parse_bytes(digits, 10).unwrap_or_default());
        };
        budget.poll()?;
        let (high, low) = digits.split_at(digits.len().saturating_sub(SHORT << smaller.len()));
        Ok(join(high, smaller, budget)? * power + join(low, smaller, budget)?)
    }
    let digits = digits.trim_start_matches('0');
    if digits.len() as u64 > MAX_BITS / 3 {
        return Err(too_large());
    }
    checked_size(join(digits.as_bytes(), &powers(digits.len(), budget)?, budget)?.into())
}

pub fn write(integer: &BigInt, out: &mut String, budget: &Budget) -> Limited<()> {
    // A little more than log₁₀ 2 digits for each bit.
    let digits = integer.bits() as usize / 100 * 31 + 32;
    budget.scoped(|| {
        budget.charge(4 * digits)?;
        let powers = powers(digits, budget)?;
        out.extend((integer.sign() == Sign::Minus).then_some('-'));
        // Each part comes with how many powers may split it, and how wide zeros must make it.
        let mut pending = vec![(integer.magnitude().clone(), powers.len(), 0)];
        while let Some((part, splits, width)) = pending.pop() {
            budget.poll()?;
            let Some(splits) = splits.checked_sub(1) else {
                *out += &format!("{part:0>width$}");
                continue;
            };
            let (high, half) = (&part / &powers[splits], SHORT << splits);
            budget.poll()?;
            if high == BigUint::ZERO && width == 0 {
                pending.push((part, splits, 0));
            } else {
                let low = part - &high * &powers[splits];
                pending.extend([(low, splits, half), (high, splits, width.min(half))]);
            }
        }
        Ok(())
    })
}
