# Plants the fault that the variable PLANTED names. Perl has no hook into its regex compiler, so
# this rewrites each pattern as the runner reads it.
package FaultyPerl;
use strict;
use warnings;

my $CLASS = qr/\[\^?+\]?+(?:\[:\^?\w+:\]|\\c.|\\.|[^\]])*+\]/s;
my $ESCAPE = qr/\\(?:Q.*?(?:\\E|\z)|[xopPgk]\{[^}]*\}|N\{U[^}]*\}|x[[:xdigit:]]{0,2}|[cpP].|\d+|.)/s;
my $OPEN = qr/\((?:\?(?:<?[=!]|[>|]|P?<\w+>|'\w+'|[\w^-]*:)|\*\w+:)?/;
my $QUANTIFIER = qr/(?:[*+?]|\{\d*,?\d*\})[?+]?/;
my $CHARACTER = qr/\A(?:$CLASS|\\[dDwWsShHvVxpPtnrf].*|\\\W|[^\\^\$|()\s#])\z/s;

# A part is an atom with its quantifier. A group is three or more: its opening, which has the
# quantifier too, what it holds, and its closing.
sub parts {
    my ($pattern) = @_;
    my (@parts, @open);
    while ($pattern =~ /\G(?:($OPEN)|($CLASS|$ESCAPE|.)($QUANTIFIER)?)/gs) {
        my $part = { text => $1 // $2, quantifier => $3 // '', parent => $open[-1] };
        push @open, $part if defined $1;
        if ($part->{text} eq ')' && @open) {
            $part->{opening} = pop @open;
            $part->{opening}{repeated} = $part->{quantifier};
        }
        push @parts, $part;
    }
    return @parts;
}

# Each takes a part and the two before it.
my %FAULTS = (
    'none' => sub { },
    # `([ab])+` on `ab` captures `a`.
    'plus-keeps-first-iteration' => sub {
        my ($part, $body, $opening) = @_;
        return unless $part->{opening} && $part->{opening} == ($opening // 0);
        return unless $opening->{text} eq '(' && $body->{quantifier} eq '';
        return unless $body->{text} =~ $CHARACTER && $part->{quantifier} =~ /\A\+(.?)\z/;
        @$part{qw(text quantifier)} = (")$body->{text}", "*$1");
    },
    # `[^a]{0}` and `\w{0}` match `b`. Not `[b]{0}`, which has the listed bug too.
    'zero-count-of-class-is-optional' => sub {
        my ($part) = @_;
        $part->{quantifier} =~ s/\A\{0(?:,0)?\}/?/ if $part->{text} =~ /\A(?:\[\^|\\[dws]\z)/i;
    },
    # `\R\n` matches a CRLF.
    'line-break-gives-back-lf' => sub {
        my ($part) = @_;
        $part->{text} = '(?:\r\n|\v)' if $part->{text} eq '\R';
    },
    # `(?=ab*)` misses `a`.
    'star-ending-look-ahead-is-plus' => sub {
        my ($part, $last) = @_;
        $last->{quantifier} =~ s/\A\*/+/ if $part->{opening} && $part->{opening}{text} eq '(?=';
    },
    # `(?:a\K)+` on `a` starts at 0.
    'repeated-reset-start-is-lost' => sub {
        my ($part) = @_;
        return unless $part->{text} eq '\K';
        for (my $group = $part->{parent}; $group; $group = $group->{parent}) {
            $part->{text} = '(?:)' if $group->{repeated};
        }
    },
);
my $fault = $FAULTS{ $ENV{PLANTED} } or die "no such fault: $ENV{PLANTED}";

sub rewritten {
    my ($hex, $flags) = @_;
    utf8::decode(my $pattern = pack 'H*', $hex);
    my @parts = (undef, undef, parts($pattern));
    $fault->(@parts[$_, $_ - 1, $_ - 2]) for 2 .. $#parts;
    my $new = join '', map { $_->{text} . $_->{quantifier} } @parts[2 .. $#parts];
    return $hex if $new eq $pattern;
    # A refusal would be another fault, and an easier one.
    $flags =~ tr/imsxn//cd;
    no warnings;
    return $hex unless eval { qr/(?u$flags)$new/ };
    utf8::encode($new);
    return unpack 'H*', $new;
}

open my $input, '<&', \*STDIN or die $!;
sub TIEHANDLE { bless [] }
sub BINMODE { binmode $input }

sub READLINE {
    my $line = <$input>;
    return $line unless defined $line && $line =~ /\Acompile x(\w*) (\S+)(.*)/s;
    my ($hex, $flags, $rest) = ($1, $2, $3);
    return 'compile x' . rewritten($hex, $flags) . " $flags$rest";
}

tie *STDIN, __PACKAGE__;
1;
