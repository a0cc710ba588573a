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

counted(Format, date(Year, Month, Day), N) :-
    format_time(atom(Digits), Format, date(Year, Month, Day, 0, 0, 0, 0, -, -)),
    atom_number(Digits, N).

%! parse_time(+Text, -Time)
%! parse_time(+Text, ?Format, -Time)
%  Reads a calendar date in the format `iso_8601` or `rfc_1123`, as seconds since 1970.
parse_time(Text, Time) :- parse_time(Text, _, Time).

parse_time(Text, Format, Time) :-
    atom_codes(Text, Codes),
    phrase(written(Format, Date), Codes),
    !,
    date_time_stamp(Date, Time).

written(iso_8601, date(Year, Month, Day, Hour, Minute, Second, Offset, -, -)) -->
    figures(4, Year), part(`-`, Month, 1), part(`-`, Day, 1),
    (   ( "T" ; " " )
    ->  figures(2, Hour), part(`:`, Minute, 0), part(`:`, Whole, 0), fraction(Whole, Second), zone(Offset)
    ;   { Hour = 0, Minute = 0, Second = 0, Offset = 0 }
    ).
written(rfc_1123, date(Year, Month, Day, Hour, Minute, Second, Offset, -, -)) -->
    [_, _, _], ", ", integer(Day), " ", [A, B, C], " ", figures(4, Year), " ",
    {   atom_codes(Name, [A, B, C]),
        nth1(Month, ['Jan', 'Feb', 'Mar', 'Apr', 'May', 'Jun', 'Jul', 'Aug', 'Sep', 'Oct', 'Nov', 'Dec'], Name)
    },
    figures(2, Hour), ":", figures(2, Minute), ":", figures(2, Second), " ",
    ( "GMT" -> { Offset = 0 } ; zone(Offset) ).

figures(Count, Value) --> { length(Codes, Count) }, sequence(digit, Codes), { number_codes(Value, Codes) }.

part(Mark, Value, Default) --> ( ( Mark ; [] ), figures(2, Found) -> { Value = Found } ; { Value = Default } ).

fraction(Whole, Second) -->
    (   ".", digit(First), digits(Rest)
    ->  { number_codes(Part, [0'0, 0'., First|Rest]), Second is Whole + Part }
    ;   { Second = Whole }
    ).

% The offset is in seconds west of Greenwich, and unbound for local time.
zone(Offset) -->
    (   "Z" -> { Offset = 0 }
    ;   ( "+" -> { Sign = -1 } ; "-" -> { Sign = 1 } )
    ->  figures(2, Hours), part(`:`, Minutes, 0), { Offset is Sign * (Hours * 3600 + Minutes * 60) }
    ;   []
    ).
