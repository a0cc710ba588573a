:- module(date, [date_time_value/3, day_of_the_week/2, day_of_the_year/2]).

%! date_time_value(?Key, +Date, ?Value)
%  A field of a `date/9` term: `year`, `month`, `day`, `hour`, `minute`, `second`, `date`, `time` and so on.
date_time_value(year, date(Year, _, _, _, _, _, _, _, _), Year).
date_time_value(month, date(_, Month, _, _, _, _, _, _, _), Month).
date_time_value(day, date(_, _, Day, _, _, _, _, _, _), Day).
date_time_value(hour, date(_, _, _, Hour, _, _, _, _, _), Hour).
date_time_value(minute, date(_, _, _, _, Minute, _, _, _, _), Minute).
date_time_value(second, date(_, _, _, _, _, Second, _, _, _), Second).
date_time_value(utc_offset, date(_, _, _, _, _, _, Offset, _, _), Offset).
date_time_value(time_zone, date(_, _, _, _, _, _, _, Zone, _), Zone) :- Zone \== (-).
date_time_value(daylight_saving, date(_, _, _, _, _, _, _, _, Summer), Summer) :- Summer \== (-).
date_time_value(date, date(Year, Month, Day, _, _, _, _, _, _), date(Year, Month, Day)).
date_time_value(time, date(_, _, _, Hour, Minute, Second, _, _, _), time(Hour, Minute, Second)).

%! day_of_the_week(+Date, -N)
%! day_of_the_year(+Date, -N)
%  The place of `date(Year, Month, Day)` in its week, where Monday is 1, or in its year.
day_of_the_week(Date, N) :- counted('%u', Date, N).

day_of_the_year(Date, N) :- counted('%j', Date, N).

counted(Format, date(Year, Month, Day), N) :-
    format_time(atom(Digits), Format, date(Year, Month, Day, 0, 0, 0, 0, -, -)),
    atom_number(Digits, N).
