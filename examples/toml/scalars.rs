//! Makes numbers, dates and strings of text whose form the grammar has checked, and checks their ranges.

use std::borrow::Cow;
use std::fmt::{self, Display, Formatter};

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Date {
    year: u16,
    month: u8,
    day: u8,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Time {
    hour: u8,
    minute: u8,
    second: u8,
    nanosecond: u32,
}

/// How far a time is ahead of UTC.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Offset {
    minutes: i16,
}

pub fn integer(digits: &str, radix: u32) -> Result<i64, &'static str> {
    i64::from_str_radix(&without_underscores(digits), radix).map_err(|_| "the integer does not fit in 64 bits")
}

pub fn float(spelling: &str) -> Result<f64, &'static str> {
    let number = without_underscores(spelling).parse::<f64>().ok();
    let in_range = number.filter(|number| !number.is_infinite() || spelling.ends_with("inf"));
    in_range.ok_or("the float does not fit in 64 bits")
}

/// The character with a hexadecimal `code`.
pub fn character(code: &str) -> Result<char, &'static str> {
    u32::from_str_radix(code, 16).ok().and_then(char::from_u32).ok_or("no Unicode character has this code")
}

/// Joins the text before the first escape with each escaped character and the text after it.
pub fn with_escapes<'a>(first: &'a str, rest: &[(char, &str)]) -> Cow<'a, str> {
    let mut joined = Cow::Borrowed(first);
    for (escaped, plain) in rest {
        joined.to_mut().push(*escaped);
        joined.to_mut().push_str(plain);
    }
    joined
}

fn without_underscores(number: &str) -> Cow<'_, str> {
    if number.contains('_') { number.replace('_', "").into() } else { number.into() }
}

impl Date {
    pub fn new(year: u16, month: u8, day: u8) -> Result<Self, String> {
        let is_leap_year = year.is_multiple_of(4) && (!year.is_multiple_of(100) || year.is_multiple_of(400));
        let days = match month {
            2 => 28 + u8::from(is_leap_year),
            4 | 6 | 9 | 11 => 30,
            1..=12 => 31,
            _ => return Err(format!("there is no month {month}")),
        };

        if !(1..=days).contains(&day) {
            return Err(format!("there is no day {day} in {year:04}-{month:02}"));
        }
        Ok(Date { year, month, day })
    }
}

impl Time {
    /// `fraction` is the digits after the point. Those past the ninth are cut off, not rounded.
    pub fn new(hour: u8, minute: u8, second: u8, fraction: &str) -> Result<Self, &'static str> {
        // The 60th is a leap second.
        if hour > 23 || minute > 59 || second > 60 {
            return Err("hours go up to 23, minutes to 59 and seconds to 60");
        }

        let digits = fraction.bytes().chain(std::iter::repeat(b'0')).take(9);
        let nanosecond = digits.fold(0, |sum, digit| sum * 10 + u32::from(digit - b'0'));
        Ok(Time { hour, minute, second, nanosecond })
    }
}

impl Offset {
    pub const UTC: Offset = Offset { minutes: 0 };

    pub fn new(is_behind: bool, hours: u8, minutes: u8) -> Result<Self, &'static str> {
        if hours > 23 || minutes > 59 {
            return Err("an offset goes up to 23:59");
        }

        let distance = i16::from(hours) * 60 + i16::from(minutes);
        Ok(Offset { minutes: if is_behind { -distance } else { distance } })
    }
}

impl Display for Date {
    fn fmt(&self, formatter: &mut Formatter<'_>) -> fmt::Result {
        write!(formatter, "{:04}-{:02}-{:02}", self.year, self.month, self.day)
    }
}

impl Display for Time {
    fn fmt(&self, formatter: &mut Formatter<'_>) -> fmt::Result {
        write!(formatter, "{:02}:{:02}:{:02}", self.hour, self.minute, self.second)?;
        if self.nanosecond > 0 {
            write!(formatter, ".{}", format!("{:09}", self.nanosecond).trim_end_matches('0'))?;
        }
        Ok(())
    }
}

impl Display for Offset {
    fn fmt(&self, formatter: &mut Formatter<'_>) -> fmt::Result {
        if *self == Offset::UTC {
            return formatter.write_str("Z");
        }

        let sign = if self.minutes < 0 { '-' } else { '+' };
        let distance = self.minutes.abs();
        write!(formatter, "{sign}{:02}:{:02}", distance / 60, distance % 60)
    }
}
