"""The parity of frame version 2 under a window constraint, written from docs/frame.md alone."""

from fractions import Fraction
from itertools import count, pairwise
from math import ceil, floor, gcd, isqrt


def numbers():
    return (pow(48271, i, 2**31 - 1) for i in count(1))


def scattered(items):
    size = len(items)
    step = next(s for s in count((isqrt(5 * size**2) - size) // 2) if gcd(s, size) == 1)
    return [items[i * step % size] for i in range(size)]


def interleaved(block):
    size, spread, order = len(block), isqrt(len(block) // 3), []
    for i, number in zip(range(size), numbers(), strict=False):
        order.append(i)
        order[i], order[number % (i + 1)] = order[number % (i + 1)], i

    def allowed(bit, place):
        later = order[place + 1 : place + 9 * spread]
        distances = [(d, abs(other - bit)) for d, other in enumerate(later, 1)]
        return min(bit, place) < size - 2 * spread and not any(
            max(d, e) <= spread or (d % 7 == e % 7 == 0 and d + e < 9 * spread)
            for d, e in distances
        )

    for place in reversed(range(size)):
        found = next((q for q in range(place, -1, -1) if allowed(order[q], place)), place)
        order[place], order[found] = order[found], order[place]
    return [block[i] for i in order]


def convolved(block):
    a, parity = [0, 0, 0], []
    for bit in block:
        a.append(bit ^ a[-2] ^ a[-3])
        parity.append(a[-1] ^ a[-2] ^ a[-4])
    return parity


def turbo_parity(body, wanted):
    """For a body of one block."""
    block = scattered(body)
    made = convolved(block) + convolved(interleaved(block))
    edges = [t * len(made) // wanted for t in range(wanted + 1)]
    spans = zip(edges, edges[1:], numbers(), strict=False)
    return scattered([made[low + number % max(1, high - low - 1)] for low, high, number in spans])


def with_parity(body, rate, bounds, sliding, size, spacing, common, packed):
    """Return the body and its parity, given the mapping."""
    window, fewest, most = bounds
    unit = 1 if sliding else window
    total = ceil(len(body) / Fraction(rate) / unit) * unit
    edges = [floor(j * Fraction(spacing)) for j in range(total + 2)]
    edges = [edge - edge % size for edge in edges] if packed else edges
    groups = [(b - a if packed else size, a) for a, b in pairwise(edges)]
    groups = sorted((g, start) for g, start in groups if len(body) <= start <= total - g)
    widths = [max(1, g.bit_length() - 1) for g, _ in groups]
    parity = iter(turbo_parity(body, sum(widths)))
    bits = body + [common] * (total - len(body))
    for (g, start), width in zip(groups, widths, strict=True):
        value = int("".join(str(next(parity)) for _ in range(width)), 2)
        if g == 1:
            bits[start] = value
        else:
            bits[start + value] = 1 - common
    for i in range(len(body), total):
        before = bits[i - (window - 1 if sliding else i % window) : i]
        if sum(before) == most or before.count(0) == window - fewest:
            bits[i] = int(sum(before) < most)
    return bits
