import apiplan.client.PlanningClient;
import apiplan.client.Search;
import apiplan.v1.Instance;
import apiplan.v1.SearchOptions;
import apiplan.v1.SolveResponse;
import com.google.protobuf.util.Durations;
import com.google.protobuf.util.JsonFormat;
import io.grpc.StatusRuntimeException;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;

/** Plans a plant for three seconds. Arguments: ADDRESS INSTANCE.json PLAN.json */
public class Example {
  public static void main(String[] args) throws IOException {
    Instance.Builder instance = Instance.newBuilder();
    JsonFormat.parser().merge(Files.readString(Path.of(args[1])), instance);
    SearchOptions options = SearchOptions.newBuilder().setTimeLimit(Durations.fromSeconds(3)).build();

    try (PlanningClient client = PlanningClient.connect(args[0]);
        Search<SolveResponse> search = client.solve(instance.build(), options)) {
      for (SolveResponse step : search) {
        System.out.printf("%s: %,.2f%n", step.getStatus().getOutcome(), step.getEvaluation().getTotalCost());
      }
      Files.writeString(Path.of(args[2]), JsonFormat.printer().print(search.result().getPlan()));
    } catch (StatusRuntimeException failure) {
      System.err.println(failure.getMessage());
      PlanningClient.faults(failure).forEach(fault -> System.err.println("  " + fault.getDescription()));
      System.exit(1);
    }
  }
}
