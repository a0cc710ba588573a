:- module('$text_output', [normalize_space/2, format_time/3, format_time/4]).

%! normalize_space(+Sink, +Text)
%  Writes Text, as format/3 would, with its words separated by single spaces.
normalize_space(Sink, Text) :- '$normalize_space'(Text, Normal), format(Sink, "~w", [Normal]).

%! format_time(+Sink, +Format, +Time)
%! format_time(+Sink, +Format, +Time, +Locale)
%  Writes a time stamp or a `date` term by the directives of C's `strftime`, in English.
format_time(Sink, Format, Time) :- '$format_time'(Format, Time, Text), format(Sink, "~w", [Text]).

format_time(Sink, Format, Time, _) :- format_time(Sink, Format, Time).
