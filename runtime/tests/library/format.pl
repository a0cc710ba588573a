f(Template, Arguments, Text) :- format(string(Text), Template, Arguments).
