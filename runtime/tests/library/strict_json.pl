% The cause, line and column of a syntax error, which must be the same for a text and for a stream.
fault(Text, Cause-Line:Column) :-
    catch(atom_json_dict(Text, _, []), error(syntax_error(Cause), stream(_, Line, Column, _)), true),
    open_string(Text, Stream),
    catch(json_read(Stream, _), error(syntax_error(Cause), stream(_, Line, Column, _)), true).

% Reads a value from a file that has a byte-order mark.
through_file(Encoding, Text, Value) :-
    tmp_file(json, File),
    setup_call_cleanup(open(File, write, Out, [encoding(Encoding), bom(true)]), write(Out, Text), close(Out)),
    setup_call_cleanup(open(File, read, In), json_read_dict(In, Value), close(In)),
    delete_file(File).
