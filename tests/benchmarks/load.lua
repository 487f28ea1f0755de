-- Arguments: a file with one request in which UNIT stands for a 12-character id, a prefix of four
-- characters, and how many units to go round (0 for new ones for ever).
local before, after, prefix, units
local sent = 0

function init(args)
    local template = io.open(args[1], "rb"):read("*a")
    before, after = template:match("^(.*)UNITUNITUNIT(.*)$")
    prefix, units = args[2], tonumber(args[3])
end

function request()
    sent = sent + 1
    -- Scattered, as real ids are: neighbours in time are not neighbours in an index.
    local number = (units > 0 and sent % units or sent) * 7654321 % 100000000
    return before .. string.format("%08d", number) .. prefix .. after
end
