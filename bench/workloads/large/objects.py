import json
import re


def fib(n):
    return n if n < 2 else fib(n - 1) + fib(n - 2)


table = {}
for i in range(300_000):
    table[str(i * 7919 % 100_003)] = [i, i / 3]
text = json.dumps(table, sort_keys=True)
print(fib(28), len(text), len(re.findall(r"\d+\.\d+", text)), sum(sorted(row[0] for row in table.values())))
