-- Saves a session with both plug-ins in the folder PROJECT, opens it again, and plays it.

local project = os.getenv("PROJECT")
local MIDI_EVENT = 1
AudioEngine:set_backend("None (Dummy)", "", "")
ARDOUR.config():set_discover_plugins_on_start(true)

local function find(name)
    for info in ARDOUR.LuaAPI.list_plugins():iter() do
        if info.name == name then return info end
    end
    error(name .. " was not found")
end

local function parameter(processor, name)
    local plugin, index = processor:to_insert():plugin(0), 0
    while plugin:parameter_label(index) ~= name do
        index = index + 1
        assert(index < 40, name .. " is not a parameter")
    end
    return index
end

-- The loudest that a note makes the track, in dB.
local function play(track)
    local note = C.ByteVector()
    note:add({ 0x90, 57, 100 })
    track:to_track():to_midi_track():write_immediate_event(MIDI_EVENT, 3, note:to_array())
    sleep(3)
    return track:peak_meter():meter_level(1, ARDOUR.MeterType.MeterMaxPeak)
end

local function make()
    local session = create_session(project, "test", 48000)
    local ports = function(kind, count) return ARDOUR.ChanCount(ARDOUR.DataType(kind), count) end
    local track = session:new_midi_track(ports("midi", 1), ports("audio", 2), true, find("Cymatic"), nil, nil, 1,
        "keys", ARDOUR.PresentationInfo.max_order, ARDOUR.TrackMode.Normal, false):front()
    local effect = ARDOUR.LuaAPI.new_plugin(session, find("Cymatic FX").unique_id, ARDOUR.PluginType.VST3, "")
    track:add_processor_by_index(effect, 1, nil, true)
    local instrument = track:the_instrument()
    ARDOUR.LuaAPI.set_processor_param(instrument, parameter(instrument, "Macro 3: position"), 0.9)
    ARDOUR.LuaAPI.set_processor_param(effect, parameter(effect, "Gain"), 0.5)
    sleep(2)
    local level = play(track)
    session:save_state("", false, false, false, false, false)
    return level
end

local function check(level)
    local track = load_session(project, "test"):route_by_name("keys")
    sleep(2)
    for index, saved in pairs({ [0] = { "Macro 3: position", 0.9 }, [1] = { "Gain", 0.5 } }) do
        local processor = track:nth_plugin(index)
        local value = ARDOUR.LuaAPI.get_processor_param(processor, parameter(processor, saved[1]), false)
        print(processor:name(), "latency", processor:signal_latency(), saved[1], value)
        assert(math.abs(value - saved[2]) < 1e-6 and processor:signal_latency() == 128)
    end
    local again = play(track)
    print("Peak in dB, before saving and after opening:", level, again)
    assert(level > -60 and math.abs(again - level) < 0.5)
end

local level = make()
collectgarbage()
close_session()
check(level)
collectgarbage()
close_session()
print("Ardour: passed")
