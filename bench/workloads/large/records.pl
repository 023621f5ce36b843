# Hashes, string building, regular expressions and sorting.
use strict;

my ($state, %records) = (1);
sub draw { return ($state = $state * 48271 % 2147483647) % shift }

for my $turn (1 .. 900_000) {
  my $key = 'k' . draw(5000);
  $records{$key} .= chr(97 + draw(26));
  $records{$key} =~ s/[aeiou]{2,}/-/ if $turn % 7 == 0;
}

my %words;
$words{$_}++ for map { /(\w{3})/g } values %records;
my @commonest = sort { $words{$b} <=> $words{$a} or $a cmp $b } keys %words;
print scalar(@commonest), " @commonest[0 .. 4]\n";
