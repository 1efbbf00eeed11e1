// Has no Firn. Runs the modules that it is given, and closes them before their thread exits.

#include <dlfcn.h>

#include <thread>
#include <vector>

int main(int argc, char** argv) {
  bool passed = argc > 1;
  std::thread([&] {
    std::vector<void*> modules;
    for (int i = 1; i < argc; ++i) modules.push_back(dlopen(argv[i], RTLD_NOW | RTLD_LOCAL));
    for (void* each : modules)
      passed = passed && each != nullptr && reinterpret_cast<bool (*)()>(dlsym(each, "use_firn"))();
    if (!passed) return;
    for (void* each : modules) dlclose(each);
  }).join();
  return passed ? 0 : 1;
}
