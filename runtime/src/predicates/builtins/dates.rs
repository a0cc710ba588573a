//! Calendar dates. The conversions follow Hinnant, "chrono-Compatible Low-Level Date Algorithms".

use std::fmt::Write;

use super::process::expect_float;
use crate::engine::machine::{Atom, Context, Outcome, Term};
use crate::predicates::terms::text::{self, Form};
use crate::text::platform;

builtins! {
    /// stamp_date_time(+Time, -Date, ?Zone): Date is `date(Y, M, D, H, Min, S, Offset, Zone, Dst)` in `local`, `'UTC'` or seconds west.
    "stamp_date_time"/3 => stamp_date_time;
    /// date_time_stamp(+Date, -Time): Time is the seconds since 1970 of a `date/9` or `date/3` term.
    "date_time_stamp"/2 => |m, [date, time]| moment_of(m, date).map(|moment| m.float(moment.stamp)).map(|stamp| m.unify(time, stamp));
    "$format_time"/3 => |m, args| format_time(m, args).map_err(|error| m.blame(error, "format_time", 3));
}

const DAY: i64 = 86_400;
/// Times beyond this many seconds either way, some three million years, are refused.
const RANGE: f64 = 1e14;

/// A time, and the zone that it is seen from.
struct Moment {
    stamp: f64,
    /// Seconds west of Greenwich.
    offset: i64,
    zone: Option<String>,
    summer: Option<bool>,
}

fn days_from_date(year: i64, month: i64, day: i64) -> i64 {
    let months = year * 12 + month - 3;
    let (year, month) = (months.div_euclid(12), months.rem_euclid(12));
    let leap_days = year.div_euclid(4) - year.div_euclid(100) + year.div_euclid(400);
    year * 365 + leap_days + (153 * month + 2) / 5 + day - 719_469
}

fn date_from_days(days: i64) -> [i64; 3] {
    let (era, day) = ((days + 719_468).div_euclid(146_097), (days + 719_468).rem_euclid(146_097));
    let year = (day - day / 1460 + day / 36_524 - day / 146_096) / 365;
    let day = day - (365 * year + year / 4 - year / 100);
    let month = (5 * day + 2) / 153;
    [era * 400 + year + i64::from(month >= 10), (month + 2) % 12 + 1, day - (153 * month + 2) / 5 + 1]
}

impl Moment {
    fn at_offset(stamp: f64, offset: i64) -> Moment {
        Moment { stamp, offset, zone: None, summer: None }
    }

    fn local(stamp: f64) -> Moment {
        match platform::local_zone(stamp.floor() as i64) {
            Some(zone) => {
                Moment { stamp, offset: zone.offset, zone: zone.name, summer: Some(zone.is_summer) }
            }
            None => Moment::at_offset(stamp, 0),
        }
    }

    fn days(&self) -> i64 {
        (self.stamp.floor() as i64 - self.offset).div_euclid(DAY)
    }

    /// The year, month, day, hour, minute and whole second.
    fn fields(&self) -> [i64; 6] {
        let ([year, month, day], second) =
            (date_from_days(self.days()), self.stamp.floor() as i64 - self.offset);
        [year, month, day, second.rem_euclid(DAY) / 3600, second.rem_euclid(3600) / 60, second.rem_euclid(60)]
    }

    fn fraction(&self) -> f64 {
        self.stamp - self.stamp.floor()
    }
}

fn expect_stamp<'m>(m: &mut Context<'m>, term: Term<'m>) -> Outcome<'m, f64> {
    Some(expect_float(m, term)?)
        .filter(|stamp| stamp.abs() < RANGE)
        .ok_or_else(|| m.representation_error("time"))
}

fn expect_field<'m>(m: &mut Context<'m>, term: Term<'m>) -> Outcome<'m, i64> {
    i32::try_from(m.expect_int(term)?).map(i64::from).map_err(|_| m.representation_error("time"))
}

fn stamp_date_time<'m>(m: &mut Context<'m>, [time, date, zone]: [Term<'m>; 3]) -> Outcome<'m> {
    let (stamp, local) = (expect_stamp(m, time)?, m.atom("local"));
    let moment = match zone.as_atom().map(|name| m.text(name)) {
        _ if m.unify(zone, local) => Moment::local(stamp),
        Some("UTC") => Moment { zone: Some("UTC".to_owned()), ..Moment::at_offset(stamp, 0) },
        Some(_) => return Err(m.domain_error("timezone", zone)),
        None => Moment::at_offset(stamp, expect_field(m, zone)?),
    };
    let fields = moment.fields();
    let mut parts: Vec<Term<'m>> = fields[..5].iter().map(|&field| m.int(field)).collect();
    let summer = moment.summer.map_or(Atom::MINUS, |summer| if summer { Atom::TRUE } else { Atom::FALSE });
    parts.extend([m.float(fields[5] as f64 + (moment.fraction() * 1e9).trunc() / 1e9), m.int(moment.offset)]);
    parts.extend([m.atom(moment.zone.as_deref().unwrap_or("-")), summer.into()]);
    let built = m.structure("date", &parts);
    Ok(m.unify(date, built))
}

fn moment_of<'m>(m: &mut Context<'m>, date: Term<'m>) -> Outcome<'m, Moment> {
    let parts =
        date.as_compound().filter(|date| m.text(date.name()) == "date" && matches!(date.arity(), 3 | 9));
    let parts: Vec<Term<'m>> = parts.ok_or_else(|| m.not_a("date", date))?.args().collect();
    let given = |index: usize| parts.get(index).copied().filter(|part| !part.is_var());
    let mut fields = [expect_field(m, parts[0])?, 1, 1, 0, 0];
    for (index, field) in fields.iter_mut().enumerate() {
        *field = given(index).map_or(Ok(*field), |part| expect_field(m, part))?;
    }
    let [year, month, day, hour, minute] = fields;
    let seconds = given(5).map_or(Ok(0.0), |part| expect_stamp(m, part))?;
    let naive = (days_from_date(year, month, day) * DAY + hour * 3600 + minute * 60) as f64 + seconds;
    let zone =
        given(7).and_then(Term::as_atom).map(|name| m.text(name).to_owned()).filter(|name| name != "-");
    let offset = match given(6) {
        Some(offset) => expect_field(m, offset)?,
        None if zone.as_deref() == Some("UTC") => 0,
        None => {
            return Ok(Moment::local(
                naive + Moment::local(naive + Moment::local(naive).offset as f64).offset as f64,
            ));
        }
    };
    Ok(Moment { zone, ..Moment::at_offset(naive + offset as f64, offset) })
}

fn format_time<'m>(m: &mut Context<'m>, [format, time, string]: [Term<'m>; 3]) -> Outcome<'m> {
    let pattern = text::expect_any(m, format, "text")?;
    let moment = if time.is_atomic() { Moment::local(expect_stamp(m, time)?) } else { moment_of(m, time)? };
    let mut written = String::new();
    write_time(&mut written, &pattern, &moment).ok_or_else(|| m.domain_error("time_format", format))?;
    text::unify(m, string, written.into(), Form::String)
}

/// Writes by the directives of `strftime`, in English. `None` if one is unknown.
fn write_time(out: &mut String, pattern: &str, moment: &Moment) -> Option<()> {
    const WEEKDAYS: [&str; 7] =
        ["Sunday", "Monday", "Tuesday", "Wednesday", "Thursday", "Friday", "Saturday"];
    const MONTHS: &str =
        "January February March April May June July August September October November December";
    let ([year, month, day, hour, minute, second], days) = (moment.fields(), moment.days());
    let (weekday, month_name) = ((days + 4).rem_euclid(7), MONTHS.split(' ').nth(month as usize - 1)?);
    // An ISO week belongs to the year of its Thursday.
    let thursday = days - (weekday + 6) % 7 + 3;
    let week_year = date_from_days(thursday)[0];
    let mut rest = pattern.chars();
    while let Some(c) = rest.next() {
        if c != '%' {
            out.push(c);
            continue;
        }
        let mut directive = rest.next()?;
        let (digits, colon) = (directive.to_digit(10), if directive == ':' { ":" } else { "" });
        if digits.is_some() || matches!(directive, ':' | 'E' | 'O') {
            directive = rest.next()?;
        }
        let mut number = |value: i64, width: usize| write!(out, "{value:0width$}").ok();
        match directive {
            'Y' => number(year, 1),
            'C' => number(year.div_euclid(100), 2),
            'y' => number(year.rem_euclid(100), 2),
            'G' => number(week_year, 1),
            'V' => number((thursday - days_from_date(week_year, 1, 1)) / 7 + 1, 2),
            'g' => number(week_year.rem_euclid(100), 2),
            'U' => number((days - days_from_date(year, 1, 1) + 7 - weekday) / 7, 2),
            'W' => number((days - days_from_date(year, 1, 1) + 7 - (weekday + 6) % 7) / 7, 2),
            'm' => number(month, 2),
            'd' => number(day, 2),
            'j' => number(days - days_from_date(year, 1, 0), 3),
            'H' => number(hour, 2),
            'I' => number((hour + 11) % 12 + 1, 2),
            'M' => number(minute, 2),
            'S' => number(second, 2),
            's' => number(moment.stamp.floor() as i64, 1),
            'u' => number((weekday + 6) % 7 + 1, 1),
            'w' => number(weekday, 1),
            'f' => {
                let scale = 10_i64.pow(digits.unwrap_or(6));
                number(
                    ((moment.fraction() * scale as f64).round() as i64).min(scale - 1),
                    digits.unwrap_or(6) as usize,
                )
            }
            'e' => write!(out, "{day:2}").ok(),
            'k' => write!(out, "{hour:2}").ok(),
            'l' => write!(out, "{:2}", (hour + 11) % 12 + 1).ok(),
            'z' => {
                let (sign, minutes) = (if moment.offset > 0 { '-' } else { '+' }, moment.offset.abs() / 60);
                write!(out, "{sign}{:02}{colon}{:02}", minutes / 60, minutes % 60).ok()
            }
            'D' | 'x' => write_time(out, "%m/%d/%y", moment),
            'F' => write_time(out, "%Y-%m-%d", moment),
            'T' | 'X' => write_time(out, "%H:%M:%S", moment),
            'R' => write_time(out, "%H:%M", moment),
            'r' => write_time(out, "%I:%M:%S %p", moment),
            'c' | '+' => write_time(out, "%a %b %e %T %Y", moment),
            _ => out
                .write_str(match directive {
                    'A' => WEEKDAYS[weekday as usize],
                    'a' => &WEEKDAYS[weekday as usize][..3],
                    'B' => month_name,
                    'b' | 'h' => &month_name[..3],
                    'p' => ["AM", "PM"][usize::from(hour >= 12)],
                    'P' => ["am", "pm"][usize::from(hour >= 12)],
                    'Z' => moment.zone.as_deref().unwrap_or(""),
                    'n' => "\n",
                    't' => "\t",
                    '%' => "%",
                    _ => return None,
                })
                .ok(),
        }?;
    }
    Some(())
}
