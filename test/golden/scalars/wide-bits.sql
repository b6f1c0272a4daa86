-- Bitwise operators on values beyond 32 bits, up to the limit of a double.
select a & b, a | b, a # b, a << 3, a << 40, a >> 33
from (values (9007199254740991, -9007199254740991), (-9007199254740991, -2), (4294967296, -1), (-4294967297, 6442450944)) v (a, b);
