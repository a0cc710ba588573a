:- module(time, [call_with_time_limit/2]).

:- meta_predicate call_with_time_limit(+, 0).

%! call_with_time_limit(+Seconds, :Goal)
%  Calls Goal once, and throws `time_limit_exceeded` if that takes longer than Seconds.
call_with_time_limit(Seconds, Goal) :-
    Limit is Seconds,
    (   Limit > 0
    ->  setup_call_cleanup('$start_alarm'(Limit), once(user:Goal), '$stop_alarm')
    ;   throw(time_limit_exceeded)
    ).
