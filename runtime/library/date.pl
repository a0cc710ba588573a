:- module(date, [date_time_value/3, day_of_the_week/2, day_of_the_year/2, parse_time/2, parse_time/3]).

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

counted(Format, Date, N) :-
    (   nonvar(Date), ( Date = date(Year, Month, Day) ; Date = date(Year, Month, Day, _, _, _, _, _, _) )
    ->  must_be(list(integer), [Year, Month, Day]),
        format_time(atom(Digits), Format, date(Year, Month, Day, 0, 0, 0, 0, -, -)),
        atom_number(Digits, N)
    ;   must_be(nonvar, Date),
        type_error(date, Date)
    ).

%! parse_time(+Text, -Time)
%! parse_time(+Text, ?Format, -Time)
%  Reads a date in the format `iso_8601` (by month, by week or by the day of the year) or `rfc_1123`, as seconds since
%  1970. Fails for text of another form. A date or a time that does not exist is a domain error.
parse_time(Text, Time) :- parse_time(Text, _, Time).

parse_time(Text, Format, Time) :-
    ( var(Format) -> true ; memberchk(Format, [iso_8601, rfc_1123]) -> true ; domain_error(time_format, Format) ),
    atom_codes(Text, Codes),
    phrase(written(Format, Year, Place, time(Hour, Minute, Second), Offset), Codes),
    !,
    (   day_in(Place, Year, Month, Day), is_time(Hour, Minute, Second), ( var(Offset) ; abs(Offset) < 86400 )
    ->  date_time_stamp(date(Year, Month, Day, Hour, Minute, Second, Offset, -, -), Time)
    ;   throw(error(domain_error(date, Text), context(parse_time/3, 'there is no such day or time')))
    ).

% Day may lie outside Month, and counts on from its start.
day_in(month(Month, Day), Year, Month, Day) :- falls_in(Year, Month, Day, date(Year, Month, Day)).
day_in(ordinal(Day), Year, 1, Day) :- falls_in(Year, 1, Day, date(Year, _, _)).
day_in(week(Week, Weekday), Year, 1, Day) :-
    between(1, 7, Weekday),
    % The first week holds the 4th of January, and a week belongs to the year of its Thursday.
    day_of_the_week(date(Year, 1, 4), Fourth),
    Thursday is 7 * Week + 1 - Fourth,
    falls_in(Year, 1, Thursday, date(Year, _, _)),
    Day is Thursday - 4 + Weekday.

falls_in(Year, Month, Day, Date) :-
    date_time_stamp(date(Year, Month, Day, 0, 0, 0, 0, -, -), Stamp),
    stamp_date_time(Stamp, Found, 0),
    date_time_value(date, Found, Date).

% A day may end at 24:00, and a minute may have a leap second.
is_time(Hour, Minute, Second) :- ( Hour =:= 24 -> Minute + Second =:= 0 ; Hour < 24, Minute < 60, Second < 61 ).

written(iso_8601, Year, Place, Time, Offset) -->
    ( "-" -> figures(4, Before), { Year is -Before } ; figures(4, Year) ),
    place(Place),
    ( ( "T" ; " " ) -> clock(Time), zone(Offset) ; { Time = time(0, 0, 0), Offset = 0 } ).
written(rfc_1123, Year, month(Month, Day), time(Hour, Minute, Second), Offset) -->
    [_, _, _], ", ", ( figures(2, Day) ; figures(1, Day) ), " ", [A, B, C], " ", figures(4, Year), " ",
    {   atom_codes(Name, [A, B, C]),
        nth1(Month, ['Jan', 'Feb', 'Mar', 'Apr', 'May', 'Jun', 'Jul', 'Aug', 'Sep', 'Oct', 'Nov', 'Dec'], Name)
    },
    figures(2, Hour), ":", figures(2, Minute), ":", figures(2, Second), " ",
    ( ( "GMT" ; "UTC" ) -> { Offset = 0 } ; zone(Offset) ).

place(month(Month, Day)) --> part(`-`, 2, Month, 1), part(`-`, 2, Day, 1).
place(ordinal(Day)) --> ( "-" ; [] ), figures(3, Day).
place(week(Week, Weekday)) --> ( "-" ; [] ), "W", figures(2, Week), part(`-`, 1, Weekday, 1).

% The last field that is written may have a fraction.
clock(time(Hour, Minute, Second)) -->
    figures(2, Hour), part(`:`, 2, Minutes, none), part(`:`, 2, Seconds, none), fraction(Part),
    {   Minutes == none -> Minute is truncate(Part * 60), Second is Part * 3600 - Minute * 60
    ;   Seconds == none -> Minute = Minutes, Second is Part * 60
    ;   Minute = Minutes, Second is Seconds + Part
    }.

figures(Count, Value) --> { length(Codes, Count) }, sequence(digit, Codes), { number_codes(Value, Codes) }.

part(Mark, Count, Value, Default) -->
    ( ( Mark ; [] ), figures(Count, Found) -> { Value = Found } ; { Value = Default } ).

fraction(Part) -->
    ( ( "." ; "," ), digit(First), digits(Rest) -> { number_codes(Part, [0'0, 0'., First|Rest]) } ; { Part = 0 } ).

% The offset is in seconds west of Greenwich, and unbound for local time.
zone(Offset) -->
    (   "Z" -> { Offset = 0 }
    ;   ( "+" -> { Sign = -1 } ; "-" -> { Sign = 1 } )
    ->  figures(2, Hours), part(`:`, 2, Minutes, 0), { Offset is Sign * (Hours * 3600 + Minutes * 60) }
    ;   []
    ).
