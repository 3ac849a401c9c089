// The header from C++, in several threads at once, and in a locale that writes a decimal comma.
#include <clocale>
#include <depthopt.h>
#include <future>
#include <iostream>
#include <stdexcept>
#include <vector>

static bool comes_back(float nearest)
{
    std::vector<float> metres(64 * 48), back(metres.size());
    for (size_t i = 0; i < metres.size(); i++)
        metres[i] = nearest + static_cast<float>(i % 64) / 100;
    depthopt_frame frame{64, 48, DEPTHOPT_FLOAT32, metres.data(), 0};
    std::vector<unsigned char> bytes(depthopt_encode_bound(&frame));
    size_t size;
    depthopt_error error;
    if (depthopt_encode(&frame, "1.0", "0.0", bytes.data(), bytes.size(), &size, &error))
        throw std::runtime_error(error.message);
    frame.pixels = back.data();
    return depthopt_decode(bytes.data(), size, &frame, nullptr) == DEPTHOPT_OK && back == metres;
}

int main()
{
    std::setlocale(LC_ALL, "");
    std::vector<std::future<bool>> results;
    for (int i = 1; i <= 8; i++)
        results.push_back(std::async(std::launch::async, comes_back, static_cast<float>(i)));
    for (auto &result : results)
        if (!result.get())
            return 1;
    std::cout << depthopt_version() << ' ' << std::localeconv()->decimal_point << '\n';
}
