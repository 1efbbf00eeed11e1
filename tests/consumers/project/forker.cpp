// Contains Firn, as does the module that it is linked to, and forks after a thread has used both.

#include <firn/vector.h>
#include <sys/wait.h>
#include <unistd.h>

#include <thread>

extern "C" bool use_firn();

namespace {

bool use_both() {
  const bool ours = firn::vector<int>{1}.push_back(2).size() == 2;
  return ours && use_firn();
}

}  // namespace

int main() {
  alarm(60);  // A fork that hangs ends the program.
  bool passed = false;
  std::thread([&] { passed = use_both(); }).join();
  if (fork() == 0) _exit(use_both() ? 0 : 1);
  int status = 1;
  wait(&status);
  return passed && status == 0 ? 0 : 1;
}
