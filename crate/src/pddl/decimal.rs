//! Reads decimal numbers. The standard library's reader would add a table of 10 kB to the download.

/// 5 to this power fits 63 bits.
const EXACT_POWER: i32 = 27;

/// `-1.5`, `.5`, `2.` or `1e-3`. It is the nearest `f64` to a number of up to 19 significant digits that are shifted
/// by up to 27 places, and within a few of the last bits of any other.
pub fn number(word: &str) -> Option<f64> {
    let (is_negative, rest) = sign(word.as_bytes());
    let (digits, exponent) =
        rest.split_at(rest.iter().take_while(|byte| !matches!(byte, b'e' | b'E')).count());
    let (mut significand, mut power, mut has_point) = (0u64, 0i32, false);
    for &byte in digits {
        match byte {
            b'.' if !has_point => has_point = true,
            b'0'..=b'9' if significand < 10u64.pow(18) => {
                significand = 10 * significand + u64::from(byte - b'0');
                power -= i32::from(has_point);
            }
            b'0'..=b'9' => power += i32::from(!has_point),
            _ => return None,
        }
    }
    (digits.len() > usize::from(has_point)).then_some(())?;
    if let [_, exponent @ ..] = exponent {
        let (is_negative, digits) = sign(exponent);
        (!digits.is_empty() && digits.iter().all(u8::is_ascii_digit)).then_some(())?;
        let size = digits.iter().fold(0, |size, &digit| (10 * size + i32::from(digit - b'0')).min(100_000));
        power += if is_negative { -size } else { size };
    }
    let size = scaled(significand, power.clamp(-400, 400));
    Some(if is_negative { -size } else { size })
}

fn sign(text: &[u8]) -> (bool, &[u8]) {
    match text {
        [sign @ (b'-' | b'+'), rest @ ..] => (*sign == b'-', rest),
        _ => (false, text),
    }
}

/// `significand` times 10 to the `power`.
fn scaled(significand: u64, power: i32) -> f64 {
    if significand == 0 {
        return 0.0;
    }
    let exact = power.clamp(-EXACT_POWER, EXACT_POWER);
    let (wide, fives) = (u128::from(significand), u128::from(5u64.pow(exact.unsigned_abs())));
    let (bits, twos) = if exact >= 0 {
        (wide * fives, exact)
    } else {
        // The quotient has bits to spare, and its last one stands for the remainder.
        let shift = wide.leading_zeros();
        (((wide << shift) / fives) | u128::from((wide << shift) % fives != 0), exact - shift as i32)
    };
    let mut value = bits as f64 * f64::from_bits(((1023 + twos) as u64) << 52);
    let mut rest = power - exact;
    while rest != 0 {
        let places = rest.clamp(-19, 19);
        let factor = 10u64.pow(places.unsigned_abs()) as f64;
        value = if places < 0 { value / factor } else { value * factor };
        rest -= places;
    }
    value
}
