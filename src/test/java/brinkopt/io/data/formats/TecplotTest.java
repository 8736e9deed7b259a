package brinkopt.io.data.formats;

import brinkopt.io.data.DataFiles;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** A slash in these files stands for a line end. */
class TecplotTest {
    private static final String HEAD = "TITLE = \"the zone I=7\"/VARIABLES = \"X [mm]\", \"Y\"/\"U\" \"V\"/";
    private static final String TABLE = "1 1 1 0/3 1 2 0/5 1 3 0/1 3 4 7/3 3 5 8/5 3 6 9/";

    @TempDir
    Path folder;

    private static String lines(String text) {
        return text.replace('/', '\n');
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "ZONE I=3, J=2, DATAPACKING=BLOCK/1 3 5 1/3 5 1 1/1 3 3 3/1 2 3 4/5 6 0 0/0 7 8 9/",
                "zone t=\"F=POINT\"/i=/3 j=2/f=block/1,3,5,1,3,5/# y/3*1, 3*3/1 2 3 4 5 0.6D1/3*0.0 7 8 9/TEXT X=1",
                "ZONE I=3 J=2/1 3 5 1 3 5/1 1 1 3 3 3/1 2 3 4 5 6/0 0 0 7 8 9",
                "ZONE I=3 J=2/1 1/1 0/3 1/2 0/5 1/3 0/1 3/4 7/3 3/5 8/5 3/6 9",
                "ZONE I=6 F=POINT/1 1 1 0 3 1 2 0/5 1 3 0 1 3 4 7/3 3 5 8 5 3 6 9",
                "ZONE/1 1 1 0/3 1 2 0/5 1 3 0/ZONE T=\"upper\"/1 3 4 7/3 3 5 8/5 3 6 9",
                "ZONE I=3 F=BLOCK PASSIVEVARLIST=[4]/1 3 5 3*1 1 2 3/"
                        + "ZONE I=3 F=BLOCK VARSHARELIST=([1]=1)/3*3 4 5 6 7 8 9",
                "ZONE N=6, E=2, F=FEPOINT, ET=QUADRILATERAL/" + TABLE + "1 2 5 4/2 3 6 5",
                "ZONE I=4 J=3 DATAPACKING=BLOCK VARLOCATION=([3-4]=CELLCENTERED)/0 2 4 6 0 2 4 6 0 2 4 6/4*0 4*2 4*4/"
                        + "1 2 3 4 5 6/0 0 0 7 8 9",
                "ZONE NODES=12 ELEMENTS=6 ZONETYPE=FEQUADRILATERAL DATAPACKING=BLOCK/"
                        + "VARLOCATION=(NODAL,NODAL,CELLCENTERED,CELLCENTERED)/0 2 4 6 0 2 4 6 0 2 4 6/4*0 4*2 4*4/"
                        + "1 2 3 4 5 6/0 0 0 7 8 9/1 2 6 5/2 3 7 6/3 4 8 7/5 6 10 9/6 7 11 10/7 8 12 11"
            })
    void everyPackingGivesTheRowsOfTheTable(String zones) {
        DataFiles files = new DataFiles(folder);
        DataFiles.assertSame(files.read(lines(TABLE), 2), files.read(lines(HEAD + zones), 2), zones);
        files.assertDamageIsHandled(lines(HEAD + zones).getBytes(StandardCharsets.UTF_8), 2, 200);
    }

    @Test
    void blocksThatLookLikeRowsAreToldByTheirFirstAxis() {
        DataFiles files = new DataFiles(folder);
        int[][] rows = IntStream.range(0, 144)
                .mapToObj(k -> new int[] {k % 12, k / 12, k, -k})
                .toArray(int[][]::new);
        String points = IntStream.range(0, 4 * rows.length)
                .mapToObj(k -> rows[k / 4][k % 4] + (k % 4 == 3 ? "/" : " "))
                .collect(Collectors.joining());
        String blocks = IntStream.range(0, 4 * rows.length)
                .mapToObj(k -> rows[k % rows.length][k / rows.length] + (k % 4 == 3 ? "/" : " "))
                .collect(Collectors.joining());
        for (String values : new String[] {points, blocks}) {
            DataFiles.assertSame(
                    files.read(lines(points), 2), files.read(lines(HEAD + "ZONE I=12, J=12/" + values), 2), "");
        }
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            ZONE I=3 J=2 F=BLOCK/1 3 5 1/3 5 1 1                                | line 4: the zone has 8 values
            ZONE I=9000 J=9000 F=BLOCK/1 2 3 4                                  | limit
            ZONE I=9000 F=BLOCK/36000*1                                         | limit
            ZONE I=2 F=BLOCK/1 2 3 4/5 6 7 8x                                   | line 6
            ZONE I=2 F=BLOCK VARSHARELIST=([1,2])/1 2 3 4                       | does not come before
            ZONE I=3 F=BLOCK VARLOCATION=([3]=CELLCENTERED)/11*1                | some in cells
            ZONE N=3 E=1 ZONETYPE=FEPOLYGON/1 2 3 4                             | POLYGON
            ZONE SOLUTIONTIME=0/1 2 3 4/ZONE SOLUTIONTIME=1/1 2 3 4             | SOLUTIONTIME; set target.time
            """)
    void whatCannotBeReadIsNamed(String zones, String words) {
        DataFiles files = new DataFiles(folder);
        files.assertRefused(files.write(lines(HEAD + zones)), 2, words);
    }
}
