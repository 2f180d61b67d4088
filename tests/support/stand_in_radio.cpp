// A SoapySDR module that stands in for radios, for tests only. Each driver has its radio's faults:
//   hackrf   takes whole MHz, and loses 15 queued buffers and 4 in USB transfers at stop
//   rtlsdr   takes two ranges of rates, and cannot transmit
//   bladerf  starts in AGC, where it ignores the gain, and removes DC
//   coarse   rounds the rate to a divisor of its clock, as a USRP does but further, and removes DC
//
// The air is a file of signed 8-bit IQ around 433.92 MHz, named by STAND_IN_AIR. Settings and faults
// are appended to the file STAND_IN_LOG. STAND_IN_OVERFLOW_AT makes the receiver lose a buffer at
// that sample.
#include <SoapySDR/Device.hpp>
#include <SoapySDR/Registry.hpp>

#include <algorithm>
#include <atomic>
#include <chrono>
#include <cmath>
#include <complex>
#include <cstdint>
#include <cstdlib>
#include <deque>
#include <fstream>
#include <map>
#include <mutex>
#include <random>
#include <thread>

namespace {
using namespace SoapySDR;
using Clock = std::chrono::steady_clock;
using Buffer = std::vector<int8_t>;
using Sample = std::complex<double>;

constexpr size_t BUFFER_SAMPLES = 131072, QUEUED_BUFFERS = 15, USB_TRANSFERS = 4;
constexpr double AIR_CENTRE = 433.92e6, COARSE_CLOCK = 10e6, DC_CORNER = 30; // Hz

std::string setting(const char* name, const char* fallback)
{
    const char* value = std::getenv(name);
    return value ? value : fallback;
}

void note(const std::string& what, double value)
{
    std::ofstream(setting("STAND_IN_LOG", "/dev/null"), std::ios::app)
        << what + " " + std::to_string(value) + "\n";
}

template <class Change>
void change_samples(Buffer& buffer, Change change)
{
    for (size_t i = 0; i < buffer.size(); i += 2) {
        const Sample sample = change(Sample(buffer[i], buffer[i + 1]));
        buffer[i] = std::lround(std::clamp(sample.real(), -127.0, 127.0));
        buffer[i + 1] = std::lround(std::clamp(sample.imag(), -127.0, 127.0));
    }
}

class StandIn : public Device
{
public:
    explicit StandIn(std::string driver) : driver(std::move(driver)) {}
    ~StandIn() override { deactivateStream(nullptr, 0, 0); }

    std::string getDriverKey() const override { return driver; }
    size_t getNumChannels(int direction) const override
    {
        return direction == SOAPY_SDR_RX || driver != "rtlsdr";
    }
    std::vector<std::string> listAntennas(int, size_t) const override { return { "ANT" }; }
    std::vector<std::string> getStreamFormats(int, size_t) const override { return { "CF32" }; }
    ArgInfoList getStreamArgsInfo(int, size_t) const override
    {
        ArgInfo length;
        length.key = "bufflen";
        return { length };
    }

    RangeList getSampleRateRange(int, size_t) const override
    {
        if (driver == "rtlsdr")
            return { { 225001, 300000 }, { 900001, 3200000 } };
        if (driver != "hackrf")
            return { { 520834, 61440000 } };
        RangeList whole_megahertz;
        for (double rate = 1e6; rate <= 20e6; rate += 1e6)
            whole_megahertz.emplace_back(rate, rate);
        return whole_megahertz;
    }
    void setSampleRate(int, size_t, double value) override
    {
        rate = driver == "coarse" ? COARSE_CLOCK / std::round(COARSE_CLOCK / value) : value;
        note("rate", rate);
    }
    double getSampleRate(int, size_t) const override { return rate; }

    std::vector<std::string> listFrequencies(int, size_t) const override { return { "RF" }; }
    RangeList getFrequencyRange(int, size_t, const std::string&) const override
    {
        return { driver == "rtlsdr" ? Range(24e6, 1764e6) : Range(0, 7250e6) };
    }
    void setFrequency(int, size_t, const std::string&, double value, const Kwargs&) override
    {
        note("frequency", frequency = value);
    }
    double getFrequency(int, size_t, const std::string&) const override { return frequency; }
    bool hasFrequencyCorrection(int, size_t) const override { return true; }
    void setFrequencyCorrection(int, size_t, double) override {}

    std::vector<std::string> listGains(int direction, size_t) const override
    {
        if (driver != "hackrf")
            return { driver == "rtlsdr" ? "TUNER" : "PGA" };
        if (direction == SOAPY_SDR_TX)
            return { "VGA", "AMP" };
        return { "LNA", "AMP", "VGA" };
    }
    Range getGainRange(int, size_t, const std::string& name) const override
    {
        return { 0, name == "AMP" ? 14.0 : 47.0 };
    }
    void setGain(int, size_t, const std::string& name, double value) override
    {
        if (!automatic_gain)
            note("gain_" + name, gains[name] = value);
    }
    double getGain(int, size_t, const std::string& name) const override { return gains[name]; }
    bool hasGainMode(int direction, size_t) const override { return direction == SOAPY_SDR_RX; }
    void setGainMode(int, size_t, bool automatic) override { automatic_gain = automatic; }
    bool getGainMode(int, size_t) const override { return automatic_gain; }

    Stream* setupStream(int direction, const std::string&, const std::vector<size_t>&, const Kwargs&) override
    {
        sending = direction == SOAPY_SDR_TX;
        return reinterpret_cast<Stream*>(this);
    }
    size_t getStreamMTU(Stream*) const override { return BUFFER_SAMPLES; }
    int activateStream(Stream*, int, long long, size_t) override
    {
        note("started", 1);
        turn = std::polar(1.0, 2 * M_PI * (frequency - AIR_CENTRE) / rate);
        running = true;
        hardware = std::thread(sending ? &StandIn::transmit : &StandIn::receive, this);
        return 0;
    }
    // As in the real drivers, whatever is still queued is lost.
    int deactivateStream(Stream*, int, long long) override
    {
        running = false;
        if (hardware.joinable())
            hardware.join();
        return 0;
    }
    void closeStream(Stream* stream) override { deactivateStream(stream, 0, 0); }

    int writeStream(Stream*, const void* const* buffers, size_t count, int&, long long, long timeout) override
    {
        if (!wait_until([this] { return queue.size() < QUEUED_BUFFERS; }, timeout))
            return SOAPY_SDR_TIMEOUT;
        count = std::min(count, BUFFER_SAMPLES - current.size() / 2);
        auto parts = static_cast<const float*>(buffers[0]);
        for (size_t i = 0; i < 2 * count; i++)
            current.push_back(static_cast<int8_t>(static_cast<int>(parts[i] * 127)));
        if (current.size() == 2 * BUFFER_SAMPLES) {
            std::lock_guard<std::mutex> guard(mutex);
            queue.emplace_back().swap(current);
        }
        return count;
    }

    int readStream(Stream*, void* const* buffers, size_t count, int&, long long&, long timeout) override
    {
        if (used == current.size()) {
            if (!wait_until([this] { return !queue.empty(); }, timeout))
                return SOAPY_SDR_TIMEOUT;
            current = take();
            used = 0;
            if (current.empty())
                return SOAPY_SDR_OVERFLOW;
        }
        count = std::min(count, (current.size() - used) / 2);
        for (size_t i = 0; i < 2 * count; i++)
            static_cast<float*>(buffers[0])[i] = current[used++] / 128.0f;
        return count;
    }

private:
    template <class Condition>
    bool wait_until(Condition holds, long microseconds)
    {
        for (; microseconds >= 0; microseconds -= 2000) {
            if (std::lock_guard<std::mutex> guard(mutex); holds())
                return true;
            std::this_thread::sleep_for(std::chrono::milliseconds(2));
        }
        return false;
    }

    Buffer take()
    {
        std::lock_guard<std::mutex> guard(mutex);
        Buffer first;
        if (!queue.empty()) {
            first.swap(queue.front());
            queue.pop_front();
        }
        return first;
    }

    // Sleeps for the time that one buffer lasts; false once the stream has stopped.
    bool tick(Clock::time_point& due)
    {
        due += std::chrono::nanoseconds(std::llround(1e9 * BUFFER_SAMPLES / rate));
        std::this_thread::sleep_until(due);
        return running;
    }

    // The mixer's next value, which turns at the radio's distance from the centre of the air.
    Sample oscillator() { return phasor *= turn; }

    void transmit()
    {
        std::ofstream air(setting("STAND_IN_AIR", "/dev/null"), std::ios::binary);
        std::deque<Buffer> transfers(USB_TRANSFERS);
        bool has_sent = false;
        for (auto due = Clock::now(); tick(due);) {
            transfers.push_back(take());
            Buffer buffer = std::move(transfers.front());
            transfers.pop_front();
            if (buffer.empty() && has_sent)
                note("underflow", 1);
            has_sent |= !buffer.empty();
            buffer.resize(2 * BUFFER_SAMPLES);
            change_samples(buffer, [this](Sample sample) { return sample * oscillator(); });
            air.write(reinterpret_cast<char*>(buffer.data()), buffer.size()).flush();
        }
    }

    void receive()
    {
        std::ifstream air(setting("STAND_IN_AIR", "/dev/null"), std::ios::binary);
        const auto lost_buffer = std::stoll(setting("STAND_IN_OVERFLOW_AT", "-1000000")) / (long long)BUFFER_SAMPLES;
        const bool removes_dc = driver == "coarse" || driver == "bladerf";
        std::minstd_rand random;
        const auto noise = [&] { return random() % 9 - 2.0; }; // with a DC offset
        Sample dc;
        long long number = 0;
        for (auto due = Clock::now(); tick(due); number++) {
            Buffer buffer(2 * BUFFER_SAMPLES);
            air.clear();
            air.read(reinterpret_cast<char*>(buffer.data()), buffer.size());
            change_samples(buffer, [&](Sample sample) {
                sample = sample * std::conj(oscillator()) / 4.0 + Sample(noise(), noise());
                if (removes_dc)
                    dc += (sample - dc) * (2 * M_PI * DC_CORNER / rate);
                return sample - dc;
            });
            std::lock_guard<std::mutex> guard(mutex);
            if (number == lost_buffer || queue.size() == QUEUED_BUFFERS) {
                note("overflow", 1);
                if (number != lost_buffer)
                    queue.clear();
                buffer.clear();
            }
            queue.push_back(std::move(buffer));
        }
    }

    const std::string driver;
    double rate = 1e6, frequency = AIR_CENTRE;
    Sample phasor = 1, turn = 1;
    bool automatic_gain = driver == "bladerf";
    mutable std::map<std::string, double> gains;
    bool sending = false;
    std::atomic<bool> running{ false };
    std::thread hardware;
    std::mutex mutex;
    std::deque<Buffer> queue;
    Buffer current;
    size_t used = 0;
};

KwargsList find(const Kwargs& wanted)
{
    return wanted.count("serial") ? KwargsList{} : KwargsList{ Kwargs{} };
}

Device* make(const Kwargs& wanted)
{
    if (find(wanted).empty())
        throw std::runtime_error("no device with that serial");
    return new StandIn(wanted.at("driver"));
}

Registry hackrf("hackrf", find, make, SOAPY_SDR_ABI_VERSION);
Registry rtlsdr("rtlsdr", find, make, SOAPY_SDR_ABI_VERSION);
Registry bladerf("bladerf", find, make, SOAPY_SDR_ABI_VERSION);
Registry coarse("coarse", find, make, SOAPY_SDR_ABI_VERSION);
} // namespace
