-- Arguments: a file with one request in which UNITUNITUNIT stands for an id, a prefix of four
-- characters, and how many units to go round (0 for new ones for ever).
local pieces, prefix, units = {}
local sent = 0

function init(args)
    local template = io.open(args[1], "rb"):read("*a") .. "UNITUNITUNIT"
    for piece in template:gmatch("(.-)UNITUNITUNIT") do pieces[#pieces + 1] = piece end
    prefix, units = args[2], tonumber(args[3])
end

function request()
    sent = sent + 1
    -- Scattered, as real ids are: neighbours in time are not neighbours in an index.
    local number = (units > 0 and sent % units or sent) * 7654321 % 100000000
    return table.concat(pieces, string.format("%08d", number) .. prefix)
end
